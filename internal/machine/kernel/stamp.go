package kernel

import (
	"math"
	"math/bits"
)

const (
	// NoDigit in a Stencil says that a byte takes none.
	NoDigit = 0x80
	// StencilsPerField allows one for each count of digits from 0 to 15.
	StencilsPerField = 16
)

// A Stencil makes a slot of sixteen digits. Its first half has for each byte the index of a digit,
// or NoDigit. Its second half is added to those.
type Stencil [32]byte

// Stamp makes a slot of each value, with its field's stencil for as many digits. It stops,
// and is not ok, at a value with too many. Every field must index forms, and have its stencils.
func Stamp(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) (ok bool) {
	fields, slots = fields[:len(values)], slots[:len(values)]
	return stamp(values, fields, forms, stencils, slots)
}

func stampPortable(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool {
	for i, field := range fields {
		high, low := sixteenDigits(values[i], forms[field].toLetters())
		count := 8 - bits.TrailingZeros64(low)/8
		if high != 0 {
			count = 16 - bits.TrailingZeros64(high)/8
		}
		if count > forms[field].mostDigits() {
			return false
		}
		digits := [2]uint64{high, low}
		stencil := &stencils[int(field)*StencilsPerField+count]
		slots[i] = Slot(stencil[len(Slot{}):])
		for at, index := range stencil[:len(Slot{})] {
			if index != NoDigit {
				slots[i][at] += byte(digits[index/8%2] >> (index % 8 * 8))
			}
		}
	}
	return true
}

// mostDecimal stands in for any larger value, since it has too many digits for every field.
const mostDecimal = 9_999_999_999_999_999

// sixteenDigits returns the digits as their distances from '0'.
func sixteenDigits(value, toLetters uint64) (high, low uint64) {
	if toLetters != 0 {
		return hexDigits(value>>32, toLetters), hexDigits(value&math.MaxUint32, toLetters)
	}
	value = min(value, mostDecimal)
	return decimalDigits(value / 1e8), decimalDigits(value % 1e8)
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
