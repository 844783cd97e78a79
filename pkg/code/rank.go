package code

import "fmt"

// Word returns the codeword with the given rank. Ranks start at 0 and follow
// length, then lexicographic order. The error wraps ErrRange when the codeword
// would be longer than MaxBits.
func (c Code) Word(rank uint64) (string, error) {
	counts := c.Counts()
	length, index := 0, rank
	for ; length <= MaxBits && index >= counts[length]; length++ {
		index -= counts[length]
	}
	if length > MaxBits {
		return "", fmt.Errorf("%w: %s has no codeword of rank %d within %d bits", ErrRange, c, rank, MaxBits)
	}
	word := make([]byte, length)
	run := 0
	for i := range word {
		withZero := c.completions(&counts, run, length-i-1)
		if index < withZero {
			word[i], run = '0', 0
		} else {
			word[i], run, index = '1', run+1, index-withZero
		}
	}
	return string(word), nil
}

// Rank is the inverse of Word.
func (c Code) Rank(word string) (uint64, error) {
	if err := c.Check(word); err != nil {
		return 0, err
	}
	if len(word) > MaxBits {
		return 0, fmt.Errorf("%w: a codeword of %d bits is longer than %d", ErrRange, len(word), MaxBits)
	}
	counts := c.Counts()
	var rank uint64
	run := 0
	for i := range len(word) {
		rank += counts[i]
		if word[i] == '0' {
			run = 0
			continue
		}
		rank += c.completions(&counts, run, len(word)-i-1)
		run++
	}
	return rank, nil
}

// completions counts the ways to finish a codeword in exactly left more bits
// after run ones and a zero.
func (c Code) completions(counts *[MaxBits + 1]uint64, run, left int) uint64 {
	switch {
	case c.continues(run):
		return counts[left]
	case left == 0:
		return 1
	default:
		return 0
	}
}
