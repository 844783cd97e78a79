package number

import (
	"math"
	"math/bits"
	"strings"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// digitCounts is the number of stencils that a field has: one for each count of digits from 0 to 16.
const digitCounts = 17

// fillStencils makes the field's stencils, and returns the most digits that leave its text within a slot.
func (f *Field) fillStencils(stencils []kernel.Stencil) (mostDigits int) {
	places := strings.Count(f.picture, string(digitPlace))
	prefix := strings.IndexByte(f.picture, digitPlace)
	mostDigits = places + maxBytes - len(f.picture)
	for digits := range mostDigits + 1 {
		surplus := max(digits-places, 0)
		size := len(f.picture) + surplus
		indexes, added := stencils[digits][:len(kernel.Slot{})], stencils[digits][len(kernel.Slot{}):]
		next := byte(len(indexes) - places - surplus)
		for at := range indexes {
			indexes[at], added[at] = kernel.NoDigit, 0
			// The surplus digits stand where the first place does.
			switch inPicture := at - min(max(at-prefix, 0), surplus); {
			case at >= size:
			case f.picture[inPicture] == digitPlace:
				indexes[at], added[at] = next, '0'
				next++
			default:
				added[at] = f.picture[inPicture]
			}
		}
		added[kernel.SlotText] = f.flags | byte(size)
	}
	return mostDigits
}

// spell returns the last sixteen digits of a value as their distances from '0', and how many follow the leading zeros.
func (b base) spell(value uint64) (digits [2]uint64, count int) {
	var high, low uint64
	switch {
	case b != decimal:
		toLetters := uint64(b.digits()[10] - '0' - 10)
		high, low = hexDigits(value>>32, toLetters), hexDigits(value&math.MaxUint32, toLetters)
	case value < 1e8:
		low = decimalDigits(value)
	case value < 1e16:
		high, low = decimalDigits(value/1e8), decimalDigits(value%1e8)
	default:
		return digits, 16
	}
	count = 8 - bits.TrailingZeros64(low)/8
	if high != 0 {
		count = 16 - bits.TrailingZeros64(high)/8
	}
	return [2]uint64{high, low}, count
}

// decimalDigits returns the eight digits of a value, one a byte and the first lowest.
// Each step divides all the lanes at once, by multiplying with a reciprocal.
func decimalDigits(value uint64) uint64 {
	fours := value/1e4 | value%1e4<<32
	hundreds := fours * 10486 >> 20 & 0x0000007f0000007f
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f000f000f000f
	return tens | (twos-10*tens)<<8
}

// hexDigits is like decimalDigits. A digit past 9 has toLetters added.
func hexDigits(value, toLetters uint64) uint64 {
	const eachByte = 0x0101010101010101
	value = (value | value<<16) & 0x0000ffff0000ffff
	value = (value | value<<8) & 0x00ff00ff00ff00ff
	value = (value | value<<4) & 0x0f0f0f0f0f0f0f0f
	letters := (value + 6*eachByte) >> 4 & eachByte
	return bits.ReverseBytes64(value + letters*toLetters)
}
