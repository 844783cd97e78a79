// Package container reads and writes the framing of docs/format.md: members,
// sections, segment heads and the index. It does not look inside blocks.
package container

import (
	"encoding/binary"

	"github.com/mdz/mdz/internal/container/checksum"
)

// The framing.
const (
	// Magic and a version byte start each member.
	Magic = "\x89MDZ"
	// Version is the one that is written. Every earlier one is read too.
	Version = 2
	// StartBytes is the size of the two.
	StartBytes = len(Magic) + 1

	// Mark starts each section.
	Mark = "\xf9\x8d"
	// HeaderBytes is the size of a section's header.
	HeaderBytes = 13
	// sizeBytes is the field that ends every section but a segment's, so that a file can be walked backwards.
	sizeBytes = 4
)

// The kinds of section. A reader may skip any whose kind is a small letter.
const (
	KindSegment = 'S'
	KindEnd     = 'E'
	KindGuard   = 'g'
	KindParity  = 'p'
	// KindSearchIndex stands directly before the segment that it covers.
	KindSearchIndex = 'i'
	// KindTable holds an archive's table of files.
	KindTable = 't'
)

// The format's limits.
const (
	MaxBodyBytes      = 32 << 20
	maxSkippableBytes = 255 << 20
	MaxSegmentBytes   = 64 << 20
	MaxBlocks         = 1 << 16
	MaxBlockBytes     = 1 << 20
	maxPackedBytes    = 8 * MaxBlockBytes // Each method has a lower limit of its own.
	maxSegments       = 1 << 16
)

// A Header starts a section.
type Header struct {
	Kind      byte
	BodyBytes int64
	BodySum   uint32
}

// Skippable reports whether the text can be read without the section.
func (h Header) Skippable() bool { return h.Kind >= 'a' && h.Kind <= 'z' }

// ParseHeader reports whether data starts with an undamaged header.
func ParseHeader(data []byte) (Header, bool) {
	if len(data) < HeaderBytes || string(data[:2]) != Mark || uint16(checksum.Of(data[:11])) != binary.LittleEndian.Uint16(data[11:]) {
		return Header{}, false
	}
	return Header{data[2], int64(binary.LittleEndian.Uint32(data[3:])), binary.LittleEndian.Uint32(data[7:])}, true
}

// Seal fills in the header at the start of a section, from the body after it.
func Seal(section []byte, kind byte) []byte {
	header := append(append(section[:0], Mark...), kind)
	header = binary.LittleEndian.AppendUint32(header, uint32(len(section)-HeaderBytes))
	header = binary.LittleEndian.AppendUint32(header, checksum.Of(section[HeaderBytes:]))
	binary.LittleEndian.PutUint16(section[len(header):], uint16(checksum.Of(header)))
	return section
}

func newSection() []byte { return make([]byte, HeaderBytes) }

func sealWithSize(section []byte, kind byte) []byte {
	return Seal(binary.LittleEndian.AppendUint32(section, uint32(len(section)+sizeBytes)), kind)
}

// fields reads a body. Past its end it gives zeros and remembers that.
type fields struct {
	rest  []byte
	short bool
}

// number caps its result far above every limit, so that sums of numbers cannot overflow.
func (f *fields) number() int64 {
	value, n := binary.Uvarint(f.rest)
	if n <= 0 {
		f.short = true
		return 0
	}
	f.rest = f.rest[n:]
	return int64(min(value, 1<<45))
}

func (f *fields) uint32() uint32 {
	if len(f.rest) < 4 {
		f.short = true
		return 0
	}
	value := binary.LittleEndian.Uint32(f.rest)
	f.rest = f.rest[4:]
	return value
}

func appendNumbers(out []byte, numbers ...int64) []byte {
	for _, number := range numbers {
		out = binary.AppendUvarint(out, uint64(number))
	}
	return out
}
