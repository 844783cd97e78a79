// Package format knows compressed files by their first bytes, and unpacks those that other programs wrote.
package format

import (
	"bufio"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"
)

// A Format is the way in which a file holds its text.
type Format string

// The formats. Plain is whatever is none of the others.
const (
	Plain Format = "plain"
	MDZ   Format = "mdz"
	Gzip  Format = "gzip"
	Zstd  Format = "zstd"
	XZ    Format = "xz"
	Bzip2 Format = "bzip2"
	LZMA  Format = "lzma"
)

// The formats that are only known by name.
const (
	LZ4      Format = "lz4"
	Lzip     Format = "lzip"
	Lzop     Format = "lzop"
	Zip      Format = "zip"
	SevenZip Format = "7z"
	RAR      Format = "rar"
	Compress Format = "compress (.Z)"
)

// IsReadable reports whether mdz can get at the text of such a file.
func (f Format) IsReadable() bool {
	return slices.Contains([]Format{Plain, MDZ, Gzip, Zstd, XZ, Bzip2, LZMA}, f)
}

// StartBytes is the most that it takes to tell the formats apart.
const StartBytes = sectionAt + sectionHeaderBytes

// An mdz file's first section follows its magic number and version.
const (
	sectionAt          = 5
	sectionHeaderBytes = 13
)

// A signature is how the files of a format start.
type signature struct {
	format Format
	// Each byte lies between those of low and high at its place.
	low, high string
	// A file that ends inside the signature is of the format, and cut short, if it has this many bytes.
	least int
	// confirm, if set, has the last word on a start of at least that many bytes.
	confirm func(start []byte) bool
}

var signatures = [...]signature{
	// A sound section header shows an mdz file, whatever has become of its magic number.
	{MDZ, "\x00\x00\x00\x00\x00\xf9\x8d\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00",
		"\xff\xff\xff\xff\xff\xf9\x8d\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff", StartBytes, hasSoundSection},
	{MDZ, "\x89MDZ", "\x89MDZ", 4, nil},
	{Gzip, "\x1f\x8b", "\x1f\x8b", 2, nil},
	{Zstd, "\x28\xb5\x2f\xfd", "\x28\xb5\x2f\xfd", 4, nil},
	{Zstd, "\x50\x2a\x4d\x18", "\x5f\x2a\x4d\x18", 4, nil}, // a skippable frame, which pzstd puts first
	{XZ, "\xfd7zXZ", "\xfd7zXZ", 5, nil},
	// The magic numbers of bzip2 and of its blocks are printable. Past the block's checksum
	// comes the top of an offset below 900,000, which is a byte that text does not have.
	{Bzip2, "BZh11AY&SY\x00\x00\x00\x00\x00", "BZh91AY&SY\xff\xff\xff\xff\x06", 10, nil},
	{Bzip2, "BZh1\x17\x72\x45\x38\x50\x90", "BZh9\x17\x72\x45\x38\x50\x90", 5, nil}, // a stream with no block
	// lzma has no magic number. It starts with a byte of settings, the sizes of its window and its text, and a zero.
	// Lest a table of integers pass for it, either the settings must be the usual ones, or the text's size "unknown".
	{LZMA, "\x5d\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00",
		"\x5d\x00\xff\xff\xff\xff\xff\xff\xff\xff\x00\x00\x00\x00", 13, hasRoundWindow},
	{LZMA, "\x00\x00\x00\x00\x00\xff\xff\xff\xff\xff\xff\xff\xff\x00",
		"\xe0\x00\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\x00", 13, hasRoundWindow},

	{LZ4, "\x04\x22\x4d\x18", "\x04\x22\x4d\x18", 4, nil},
	{LZ4, "\x02\x21\x4c\x18", "\x02\x21\x4c\x18", 4, nil}, // the legacy frame
	{Lzip, "LZIP\x00", "LZIP\x01", 5, nil},
	{Lzop, "\x89LZO\x00", "\x89LZO\x00", 5, nil},
	{Zip, "PK\x03\x04", "PK\x03\x04", 4, nil},
	{Zip, "PK\x07\x08", "PK\x07\x08", 4, nil}, // the first of several volumes
	{SevenZip, "7z\xbc\xaf\x27\x1c", "7z\xbc\xaf\x27\x1c", 5, nil},
	{RAR, "Rar!\x1a\x07", "Rar!\x1a\x07", 5, nil},
	{Compress, "\x1f\x9d", "\x1f\x9d", 2, nil},
}

func hasSoundSection(start []byte) bool {
	const checkAt = StartBytes - 2
	sum := crc32.Checksum(start[sectionAt:checkAt], crc32.MakeTable(crc32.Castagnoli))
	return uint16(sum) == binary.LittleEndian.Uint16(start[checkAt:])
}

// hasRoundWindow allows what encoders write: two or three times a power of two, or whole mebibytes.
func hasRoundWindow(start []byte) bool {
	const least = 4 << 10
	window := binary.LittleEndian.Uint32(start[1:])
	return window >= least && (window>>bits.TrailingZeros32(window) <= 3 || window%(1<<20) == 0)
}

// allows reports whether start agrees with the signature as far as both go.
func (s *signature) allows(start []byte) bool {
	for i := range min(len(start), len(s.low)) {
		if start[i] < s.low[i] || start[i] > s.high[i] {
			return false
		}
	}
	return true
}

func (s *signature) matches(start []byte) bool {
	return len(start) >= s.least && s.allows(start) && (s.confirm == nil || s.confirm(start))
}

// Of returns the format of a file, given its first StartBytes bytes, or all of a shorter one.
func Of(start []byte) Format {
	for i := range signatures {
		if signatures[i].matches(start) {
			return signatures[i].format
		}
	}
	return Plain
}

// Guess is Of for the first five bytes alone. It is good enough for a message.
func Guess(start []byte) Format {
	for _, s := range &signatures {
		// A signature that allows any first byte says too little so early.
		if s.low[0] == s.high[0] {
			s.least = min(s.least, sectionAt)
		}
		if s.matches(start) {
			return s.format
		}
	}
	return Plain
}

// Peek returns the format of what r holds, and consumes nothing. It waits for another byte
// only while the format is in doubt, so that a short first line on a pipe is not held back.
func Peek(r *bufio.Reader) (Format, error) {
	var start []byte
	for inDoubt(start) {
		_, err := r.Peek(len(start) + 1)
		if err == io.EOF {
			break
		}
		if err != nil {
			return Plain, err
		}
		start, _ = r.Peek(min(r.Buffered(), StartBytes)) // These have come, so it cannot fail.
	}
	return Of(start), nil
}

func inDoubt(start []byte) bool {
	// Any few bytes might be a damaged magic number, but these are more likely a line.
	if len(start) <= sectionAt && slices.Contains(start, '\n') {
		return false
	}
	for _, s := range &signatures {
		if len(start) < len(s.low) && s.allows(start) {
			return true
		}
	}
	return false
}

// mayStart reports whether a file of the format may start with these bytes, however few they are.
func (f Format) mayStart(start []byte) bool {
	return slices.ContainsFunc(signatures[:], func(s signature) bool { return s.format == f && s.allows(start) })
}
