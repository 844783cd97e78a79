// Package format knows compressed files by their first bytes, and unpacks those that other programs wrote.
package format

import (
	"bufio"
	"io"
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
)

// StartBytes is the most that it takes to tell the formats apart.
const StartBytes = 15

// A signature is how the files of a format start.
type signature struct {
	format Format
	// Each byte lies between those of low and high at its place.
	low, high string
	// A file that ends inside the signature is of the format, and cut short, if it has this many bytes.
	least int
}

var signatures = [...]signature{
	{MDZ, "\x89MDZ", "\x89MDZ", 4},
	{Gzip, "\x1f\x8b", "\x1f\x8b", 2},
	{Zstd, "\x28\xb5\x2f\xfd", "\x28\xb5\x2f\xfd", 4},
	{Zstd, "\x50\x2a\x4d\x18", "\x5f\x2a\x4d\x18", 4}, // a skippable frame, which pzstd puts first
	{XZ, "\xfd7zXZ", "\xfd7zXZ", 5},
	// The magic numbers of bzip2 and of its blocks are printable. Past the block's checksum
	// comes the top of an offset below 900,000, which is a byte that text does not have.
	{Bzip2, "BZh11AY&SY\x00\x00\x00\x00\x00", "BZh91AY&SY\xff\xff\xff\xff\x06", 10},
	{Bzip2, "BZh1\x17\x72\x45\x38\x50\x90", "BZh9\x17\x72\x45\x38\x50\x90", 5}, // a stream with no block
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

// Of returns the format of a file, given its first StartBytes bytes, or all of a shorter one.
func Of(start []byte) Format {
	for _, s := range &signatures {
		if len(start) >= s.least && s.allows(start) {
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
		var err error
		start, err = r.Peek(len(start) + 1)
		if err == io.EOF {
			break
		}
		if err != nil {
			return Plain, err
		}
	}
	return Of(start), nil
}

func inDoubt(start []byte) bool {
	for _, s := range &signatures {
		if len(start) < len(s.low) && s.allows(start) {
			return true
		}
	}
	return false
}
