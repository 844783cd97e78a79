// Package codeword turns ranks into packed codewords and back, and chooses the
// code that suits a set of counts.
package codeword

import (
	"fmt"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/pkg/code"
)

// MaxBits is the length limit of a codeword in a container.
const MaxBits = kernel.MaxCodewordBits

// Lengths fills lengths with those of the first codewords. It fails when the code has too few.
func Lengths(c code.Code, lengths []byte) error {
	counts := c.Counts()
	rest := lengths
	for length, count := range counts[:MaxBits+1] {
		n := min(count, uint64(len(rest)))
		for i := range rest[:n] {
			rest[i] = byte(length)
		}
		rest = rest[n:]
	}
	if len(rest) > 0 {
		return fmt.Errorf("%s has only %d codewords of up to %d bits, and the vocabulary needs %d; try D235 or auto",
			c, len(lengths)-len(rest), MaxBits, len(lengths))
	}
	return nil
}

// Codewords fills table with the first codewords of the code, in the form
// that kernel.Pack takes. Lengths must have accepted that many.
func Codewords(c code.Code, table []uint64) {
	// In lexicographic order a codeword is a group of ones and a zero, shortest
	// group first, and then a shorter codeword, which is already in the table.
	var first [MaxBits + 2]int
	n := 0
	add := func(bits uint64, length int) {
		if n < len(table) {
			table[n] = bits<<8 | uint64(length)
			n++
		}
	}
	for length := 1; length <= MaxBits; length++ {
		first[length] = n
		for run := 0; run < length && n < len(table); run++ {
			ones, rest := uint64(1)<<run-1, length-run-1
			switch {
			case c.IsDelimiter(run) && rest == 0:
				add(ones, length)
			case !c.IsDelimiter(run) && (c.Order() == 0 || run < c.Order()):
				for _, tail := range table[first[rest]:first[rest+1]] {
					add(ones|tail>>8<<(run+1), length)
				}
			}
		}
		if length == c.Order() {
			add(1<<length-1, length)
		}
	}
}
