// Package code implements the multi-delimiter codes of Anisimov and Zavadskyi
// and the Fibonacci codes.
//
// Read a bit string as groups of r ones and a zero. A codeword of the
// multi-delimiter code D_M ends with the first group whose r is in the set M.
// A codeword of Fib_m ends with the first m ones in a row.
//
// Codewords are strings of the characters '0' and '1', first bit first.
package code

import (
	"errors"
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

const (
	// maxRun is the largest delimiter or order that a name may spell.
	maxRun = 48
	// endlessRun is the bit of a delimiter set that stands for every longer run.
	endlessRun = 63
)

var (
	// ErrName reports a string that names no code.
	ErrName = errors.New("unknown code")
	// ErrCodeword reports bits that are not a codeword, or not one that stands for a number.
	ErrCodeword = errors.New("invalid codeword")
	// ErrRange reports a number that has no codeword, or a codeword whose number is too large.
	ErrRange = errors.New("out of range")
)

// A Code is a multi-delimiter or Fibonacci code. Equal codes compare equal.
// The zero Code has no codewords.
type Code struct {
	order      int    // m of a Fibonacci code
	delimiters uint64 // bit r is set when r is in M
}

// Parse returns the code with the given name, in any letter case:
//
//	D2, D235   one digit a delimiter, ascending
//	D24+       open-ended: 2, 4, 5, 6, ...
//	D2.3.11    dots between delimiters, for those above 9; a lone one is D11.
//	Fib3       the Fibonacci code of order 3
//
// Delimiters and orders go up to 48.
func Parse(name string) (Code, error) {
	lower := strings.ToLower(name)
	if digits, ok := strings.CutPrefix(lower, "fib"); ok {
		if order := parseRun(digits); order >= 2 {
			return Code{order: order}, nil
		}
		return Code{}, nameError(name, "the order must be from 2 to "+strconv.Itoa(maxRun))
	}
	list, ok := strings.CutPrefix(lower, "d")
	if !ok {
		return Code{}, nameError(name, "a name starts with D or Fib")
	}
	list, open := strings.CutSuffix(list, "+")
	separator := ""
	if strings.Contains(list, ".") {
		list, separator = strings.TrimSuffix(list, "."), "."
	}
	var c Code
	last := 0
	for digits := range strings.SplitSeq(list, separator) {
		run := parseRun(digits)
		if run <= last {
			return Code{}, nameError(name, "delimiters must ascend, from 1 to "+strconv.Itoa(maxRun))
		}
		c.delimiters |= 1 << run
		last = run
	}
	if last == 0 {
		return Code{}, nameError(name, "a delimiter must follow the D")
	}
	if open {
		c.delimiters |= ^uint64(0) << last
	}
	return c, nil
}

// parseRun returns 0 for anything but a number from 1 to maxRun.
func parseRun(digits string) int {
	run, err := strconv.ParseUint(digits, 10, 8)
	if err != nil || run > maxRun || digits[0] == '0' {
		return 0
	}
	return int(run)
}

func nameError(name, reason string) error {
	return fmt.Errorf("%w %q: %s (valid examples: D2, D235, D24+, D2.3.11, Fib3)", ErrName, name, reason)
}

// String returns the shortest name that Parse accepts for the code.
func (c Code) String() string {
	if c.order > 0 {
		return "Fib" + strconv.Itoa(c.order)
	}
	if c.delimiters == 0 {
		return ""
	}
	last, suffix := bits.Len64(c.delimiters)-1, ""
	if last == endlessRun {
		last, suffix = bits.Len64(^c.delimiters), "+"
	}
	var runs []string
	for run := 1; run <= last; run++ {
		if c.IsDelimiter(run) {
			runs = append(runs, strconv.Itoa(run))
		}
	}
	switch {
	case last <= 9:
		return "D" + strings.Join(runs, "") + suffix
	case len(runs) == 1:
		return "D" + runs[0] + "." + suffix
	default:
		return "D" + strings.Join(runs, ".") + suffix
	}
}

// Order returns m for the Fibonacci code Fib_m, and 0 for a multi-delimiter code.
func (c Code) Order() int { return c.order }

// IsDelimiter reports whether run is in the set M of a multi-delimiter code.
func (c Code) IsDelimiter(run int) bool {
	return run > 0 && c.delimiters>>min(run, endlessRun)&1 != 0
}

// Cut splits the first codeword off a bit string. It reports false when the
// string ends, or holds another character, before a codeword is complete.
func (c Code) Cut(bitString string) (word, rest string, ok bool) {
	run := 0
	for i := range len(bitString) {
		switch bitString[i] {
		case '1':
			run++
			ok = run == c.order
		case '0':
			ok = c.IsDelimiter(run)
			run = 0
		default:
			return "", bitString, false
		}
		if ok {
			return bitString[:i+1], bitString[i+1:], true
		}
	}
	return "", bitString, false
}

// Check returns an error that wraps ErrCodeword unless word is exactly one codeword.
func (c Code) Check(word string) error {
	if _, rest, ok := c.Cut(word); !ok || rest != "" {
		return fmt.Errorf("%w: %.200q is not a codeword of %s", ErrCodeword, word, c)
	}
	return nil
}
