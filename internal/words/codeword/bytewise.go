package codeword

import "github.com/mdz/mdz/pkg/code"

// A byteTable finds codeword ends a byte at a time, in any code. Its state is
// the run of ones so far.
type byteTable [][256]transition

type transition struct {
	ends     byte // the last bit of each codeword
	weighted byte // the one bits that count toward a rank
	next     uint16
}

func newByteTable(c code.Code) byteTable {
	// Runs past the last change in the delimiter set behave alike, and share a state.
	last := c.Order()
	for run := 1; run <= MaxBits; run++ {
		if c.IsDelimiter(run) != c.IsDelimiter(run-1) {
			last = run
		}
	}
	table := make(byteTable, last+1)
	for state := range table {
		for value := range 256 {
			row, run := &table[state][value], state
			for bit := byte(1); bit != 0; bit <<= 1 {
				if byte(value)&bit == 0 {
					if c.IsDelimiter(run) {
						row.ends |= bit
					}
					run = 0
					continue
				}
				if !c.IsDelimiter(run) {
					row.weighted |= bit
				}
				run = min(run+1, last)
				if run == c.Order() {
					row.ends |= bit
					run = 0
				}
			}
			row.next = uint16(run)
		}
	}
	return table
}

// scan gives the same two masks as kernel.Delimiters.
func (t byteTable) scan(stream []byte, ends []uint64, weighted []byte) {
	var state uint16
	for i := range ends {
		in, out := (*[8]byte)(stream[8*i:]), (*[8]byte)(weighted[8*i:])
		var mask uint64
		for j, value := range in {
			row := t[state][value]
			mask = mask>>8 | uint64(row.ends)<<56
			out[j] = row.weighted
			state = row.next
		}
		ends[i] = mask
	}
}
