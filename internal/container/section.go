package container

import (
	"encoding/binary"

	"github.com/mdz/mdz/internal/container/checksum"
)

// Where the fields of a header are, after its mark.
const (
	kindAt      = 2
	bodySizeAt  = 3
	bodySumAt   = 7
	headerSumAt = 11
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
	if len(data) < HeaderBytes || string(data[:kindAt]) != Mark {
		return Header{}, false
	}
	if headerSum(data) != binary.LittleEndian.Uint16(data[headerSumAt:]) {
		return Header{}, false
	}
	return Header{
		Kind:      data[kindAt],
		BodyBytes: int64(binary.LittleEndian.Uint32(data[bodySizeAt:])),
		BodySum:   binary.LittleEndian.Uint32(data[bodySumAt:]),
	}, true
}

// mendHeader reports whether flipping one bit makes data a header.
func mendHeader(data []byte) (Header, bool) {
	for bit := range 8 * HeaderBytes {
		data[bit/8] ^= 1 << (bit % 8)
		if header, ok := ParseHeader(data); ok {
			return header, true
		}
		data[bit/8] ^= 1 << (bit % 8)
	}
	return Header{}, false
}

func headerSum(data []byte) uint16 { return uint16(checksum.Of(data[:headerSumAt])) }

// A Section is a header and its place in the file. The zero Section stands for none.
type Section struct {
	Header
	Offset int64
	// Mended says that the header had a flipped bit.
	Mended bool
	// Content is set, once it has passed its checksum, by a Reader that was asked to load this kind.
	Content []byte
}

// Bytes returns the size of the header and the body.
func (s Section) Bytes() int64 { return HeaderBytes + s.BodyBytes }

// BodyOffset returns where the body starts, and so the content.
func (s Section) BodyOffset() int64 { return s.Offset + HeaderBytes }

// End returns the offset of the byte after the section.
func (s Section) End() int64 { return s.Offset + s.Bytes() }

// ContentBytes returns the size of a skippable section's body without the framing's own fields at its end.
func (s Section) ContentBytes() int64 {
	if s.Kind == KindSearchIndex || s.Kind == KindTimes {
		return max(0, s.BodyBytes-tieBytes-sizeBytes)
	}
	return max(0, s.BodyBytes-sizeBytes)
}

// startSection empties buffer, and leaves room in it for a header.
func startSection(buffer []byte) []byte {
	var header [HeaderBytes]byte
	return append(buffer[:0], header[:]...)
}

// Seal fills in the header at the start of a section, from the body after it.
func Seal(section []byte, kind byte) []byte {
	body := section[HeaderBytes:]
	copy(section, Mark)
	section[kindAt] = kind
	binary.LittleEndian.PutUint32(section[bodySizeAt:], uint32(len(body)))
	binary.LittleEndian.PutUint32(section[bodySumAt:], checksum.Of(body))
	binary.LittleEndian.PutUint16(section[headerSumAt:], headerSum(section))
	return section
}

func sealWithSize(section []byte, kind byte) []byte {
	section = binary.LittleEndian.AppendUint32(section, uint32(len(section)+sizeBytes))
	return Seal(section, kind)
}
