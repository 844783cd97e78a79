// Package integer maps positive integers to codewords and back.
//
// This is the mapping for storing numbers. It is not the ranking of package
// code: in a multi-delimiter code a larger integer can have a shorter codeword.
package integer

import (
	"fmt"

	"github.com/mdz/mdz/pkg/code"
)

// Encode returns the codeword of n. Zero has none. In an open-ended code, such
// as D24+, neither has an integer with a run of ones that is too long to
// stretch past the delimiters. The error then wraps code.ErrRange.
func Encode(c code.Code, n uint64) (string, error) {
	switch {
	case c == (code.Code{}):
		return "", code.ErrName
	case n == 0:
		return "", fmt.Errorf("%w: 0 has no codeword; integers start at 1", code.ErrRange)
	case c.Order() > 0:
		return encodeFibonacci(c.Order(), n), nil
	default:
		return encodeDelimited(c, n)
	}
}

// Decode returns the integer of a codeword. The error wraps code.ErrRange if it
// passes 64 bits, and code.ErrCodeword if no integer has that codeword.
func Decode(c code.Code, word string) (uint64, error) {
	if err := c.Check(word); err != nil {
		return 0, err
	}
	if c.Order() > 0 {
		return decodeFibonacci(c.Order(), word)
	}
	return decodeDelimited(c, word)
}

func overflow() error { return fmt.Errorf("%w: a codeword's integer passes 64 bits", code.ErrRange) }
