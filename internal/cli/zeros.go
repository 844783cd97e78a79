package cli

import (
	"fmt"
	"io"
)

// A strayZeros is the count of zeros at the end of an mdz file that are not tar's padding.
type strayZeros int64

func (n strayZeros) Error() string {
	return fmt.Sprintf("ends in %d zero bytes, so text that was appended to it may be lost", int64(n))
}

// warnOfZeros says nothing if there are none.
func warnOfZeros(name string, n int64) {
	if n > 0 {
		say(name + ": " + strayZeros(n).Error())
	}
}

// zerosAfter counts the stray zeros behind a text from openText, once it has been read to its end and before it is closed.
func zerosAfter(text io.Reader) int64 {
	if packed, ok := text.(*pooledReader); ok {
		return packed.StrayZeros()
	}
	return 0
}

// warnOfZerosIn is for a file that is read at random.
func warnOfZerosIn(name string, file interface{ StrayZeros() (int64, error) }) error {
	zeros, err := file.StrayZeros()
	warnOfZeros(name, zeros)
	return err
}
