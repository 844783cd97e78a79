package integer

import (
	"io"
	"math/bits"
	"sync"
)

// Codewords of up to quickBits are converted by two look-ups, which covers a
// million integers. Longer ones take a look-up for each further digitBits.
const (
	digitBits = 12
	quickBits = 2*digitBits + 4
	// A longer codeword no longer fits the window of recent bits.
	windowBits = 56
)

type fib3Tables struct {
	// A row holds, four bits each from the bottom, how far into the byte up to
	// three codewords end (0 for none), and then the run of ones that is left.
	rows [4][256]uint16
	// first[n] is the integer of the first codeword of n bits.
	first [64]uint64
	// digits[i] adds up the weights of the i-th group of digits.
	digits [5][1 << digitBits]uint64
}

var fib3Table = sync.OnceValue(func() *fib3Tables {
	t, weight := &fib3Tables{}, weights(3)
	for start := range 3 {
		for b := range 256 {
			run, ended := start, 0
			for i := range 8 {
				if run = (run + 1) * (b >> (7 - i) & 1); run == 3 {
					t.rows[start][b] |= uint16(i+1) << (4 * ended)
					run, ended = 0, ended+1
				}
			}
			t.rows[start][b] |= uint16(run) << 12
		}
	}
	t.first[3], t.first[4] = 1, 2
	for n := 5; n < len(t.first); n++ {
		t.first[n] = t.first[n-1] + weight[n-5]
	}
	for group := range t.digits {
		for value := 1; value < 1<<digitBits; value++ {
			t.digits[group][value] = t.digits[group][value&(value-1)] + weight[digitBits*(group+1)-1-bits.TrailingZeros(uint(value))]
		}
	}
	return t
})

// AppendFib3 is AppendD2 for the code Fib3. A Fibonacci digit's weight depends
// on its place, so each integer takes further table reads.
func AppendFib3(out []uint64, stream []byte) ([]uint64, error) {
	t := fib3Table()
	var recent uint64
	var row uint16
	pending := 0 // bits of the unfinished codeword before this byte
	for i, b := range stream {
		row, recent = t.rows[row>>12&3][b], recent<<8|uint64(b)
		for ends := row & 0xfff; ends != 0; ends >>= 4 {
			end := int(ends & 15)
			length := pending + end
			// The digits move to the top, and the final ones drop out.
			digits := recent >> ((8 - end) & 63) &^ 7 << (-length & 63)
			n := t.first[length&63] + t.digits[0][digits>>52] + t.digits[1][digits>>40&0xfff]
			if length > windowBits {
				var err error
				if n, err = decodeFibonacci(3, bitString(stream, 8*i-pending, length)); err != nil {
					return out, err
				}
			} else if length > quickBits {
				n += t.digits[2][digits>>28&0xfff] + t.digits[3][digits>>16&0xfff] + t.digits[4][digits>>4&0xfff]
			}
			out, pending = append(out, n), -end
		}
		if pending += 8; pending > maxWordBits {
			return out, overflow()
		}
	}
	if !isPadding(pending, recent&(1<<pending-1) == 0) {
		return out, io.ErrUnexpectedEOF
	}
	return out, nil
}

func bitString(stream []byte, from, length int) string {
	word := make([]byte, length)
	for i := range word {
		word[i] = '0' + stream[(from+i)/8]>>(7-(from+i)%8)&1
	}
	return string(word)
}
