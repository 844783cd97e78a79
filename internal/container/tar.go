package container

import (
	"strconv"
	"strings"
)

// TarBlockBytes is the size of a tar header, and the unit in which tar pads what it writes.
const TarBlockBytes = 512

// IsPadding reports whether zeros at the end of a file of that size are tar's, given the start of its text.
func IsPadding(text []byte, size int64) bool {
	if size%TarBlockBytes != 0 || len(text) < TarBlockBytes {
		return false
	}
	// A tar file of no files is all zeros.
	return IsTarHeader(text) || isZero(text[:TarBlockBytes])
}

// IsTarHeader reports whether text starts with a header of any kind of tar, going by its checksum.
func IsTarHeader(text []byte) bool {
	const sumFrom, sumTo = 148, 156
	if len(text) < TarBlockBytes {
		return false
	}
	want, err := strconv.ParseUint(strings.Trim(string(text[sumFrom:sumTo]), " \x00"), 8, 32)
	if err != nil {
		return false
	}
	// Some old programs added the bytes as signed numbers.
	var unsigned, signed int64
	for i, b := range text[:TarBlockBytes] {
		if i >= sumFrom && i < sumTo {
			b = ' '
		}
		unsigned += int64(b)
		signed += int64(int8(b))
	}
	return int64(want) == unsigned || int64(want) == signed
}
