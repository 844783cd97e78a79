package integer

import (
	"io"
	"math/bits"
	"sync"
)

// A remainder is the bits at the end of a byte that cannot be decoded until the next one is seen.
type remainder uint32

const (
	// Until a codeword has had a run of ones, its zeros are all part of the integer.
	nothing remainder = iota
	one
	oneOne
	// After that, the last zero may belong to the delimiter.
	zero
	zeroOne
	zeroOneOne
	remainders

	// longRun is inside three or more ones. It exists only while the table is built.
	longRun = remainders
)

// A row packs up to three pieces of integers, laid out as in the paper:
//
//	flags 000:  remainder<<14 | len1<<10 | piece1
//	flags 100:  remainder<<19 | len2<<16 | piece2<<9 | len1<<6 | piece1
//	flags 11x:  remainder<<23 | len3<<20 | piece3<<16 | len2<<13 | piece2<<9 | len1<<6 | piece1
//
// Two spare bits cover cases that the paper's six remainders miss.
const (
	firstEnds  = 1 << 31
	secondEnds = 1 << 30
	thirdEnds  = 1 << 29
	// inLongRun says that the byte ends in three or more ones, of which one
	// is held back. That acts as the remainder 1 before a zero, and 11 before a one.
	inLongRunBit = 28
	// A byte such as 0 110 110 0 starts a fourth integer with a zero.
	fourthZeroBit = 27
)

var d2Table = sync.OnceValue(func() *[remainders][256]uint32 {
	var table [remainders][256]uint32
	for r := range remainders {
		for b := range 256 {
			table[r][b] = d2Row(r, byte(b))
		}
	}
	return &table
})

type piece struct{ bits, length uint32 }

// d2Step gives, for a remainder and the next bit, the bits that are now certain and the new remainder.
var d2Step = [remainders + 1][2]struct {
	certain piece
	next    remainder
	ends    bool
}{
	nothing:    {{certain: piece{0b0, 1}, next: nothing}, {next: one}},
	one:        {{certain: piece{0b1, 1}, next: zero}, {next: oneOne}},
	oneOne:     {{ends: true}, {certain: piece{0b1, 1}, next: longRun}},
	zero:       {{certain: piece{0b0, 1}, next: zero}, {next: zeroOne}},
	zeroOne:    {{certain: piece{0b01, 2}, next: zero}, {next: zeroOneOne}},
	zeroOneOne: {{ends: true}, {certain: piece{0b01, 2}, next: longRun}},
	longRun:    {{certain: piece{0b1, 1}, next: zero}, {certain: piece{0b1, 1}, next: longRun}},
}

func d2Row(r remainder, b byte) (row uint32) {
	var p [4]piece
	ended := 0
	for i := 7; i >= 0; i-- {
		step := d2Step[r][b>>i&1]
		p[ended] = piece{p[ended].bits<<step.certain.length | step.certain.bits, p[ended].length + step.certain.length}
		if r = step.next; step.ends {
			row |= firstEnds >> ended
			ended++
		}
	}
	if r == longRun {
		r, row = one, row|1<<inLongRunBit
	}
	switch ended {
	case 0:
		return row | uint32(r)<<14 | p[0].length<<10 | p[0].bits
	case 1:
		return row | uint32(r)<<19 | p[1].length<<16 | p[1].bits<<9 | p[0].length<<6 | p[0].bits
	default:
		return row | p[3].length<<fourthZeroBit | uint32(r)<<23 | p[2].length<<20 | p[2].bits<<16 |
			p[1].length<<13 | p[1].bits<<9 | p[0].length<<6 | p[0].bits
	}
}

// AppendD2 appends the integers in a stream of the code D2, as a Writer packs
// it. It is the paper's bytewise decoder: one read of a 6 KiB table for each byte.
func AppendD2(out []uint64, stream []byte) ([]uint64, error) {
	table := d2Table()
	w, r, t := uint64(1), uint32(0), uint32(0)
	for _, b := range stream {
		t = table[r+t>>inLongRunBit&uint32(b>>7)][b]
		if w >= 1<<54 && bits.Len64(w)+firstLength(t) > 64 {
			return out, overflow()
		}
		switch {
		case t&firstEnds == 0:
			w, r = w<<(t>>10&15)|uint64(t&0x3ff), t>>14&7
		case t&secondEnds == 0:
			out = append(out, w<<(t>>6&7)|uint64(t&0x3f))
			w, r = 1<<(t>>16&7)|uint64(t>>9&0x7f), t>>19&7
		default:
			out = append(out, w<<(t>>6&7)|uint64(t&0x3f), 1<<(t>>13&7)|uint64(t>>9&15))
			w, r = 1<<(t>>20&7)|uint64(t>>16&15), t>>23&7
			if t&thirdEnds != 0 {
				out, w = append(out, w), 1<<(t>>fourthZeroBit&1)
			}
		}
	}
	if !isPadding(bits.Len64(w)-1, remainder(r) == nothing) {
		return out, io.ErrUnexpectedEOF
	}
	return out, nil
}

func firstLength(row uint32) int {
	if row&firstEnds == 0 {
		return int(row >> 10 & 15)
	}
	return int(row >> 6 & 7)
}
