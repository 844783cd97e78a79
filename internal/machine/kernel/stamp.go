package kernel

import (
	"encoding/binary"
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
// or NoDigit. Its second half is added to those, and no sum passes 255.
type Stencil [32]byte

// Stamp makes a slot of each value, with its field's stencil for as many digits. It stops,
// and is not ok, at a value with too many. Every field must index forms, and have its stencils.
func Stamp(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) (ok bool) {
	fields, slots = fields[:len(values)], slots[:len(values)]
	return stamp(values, fields, forms, stencils, slots)
}

func stampPortable(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool {
	var digits digitRow
	for i, field := range fields {
		form, value, slot := *item(forms, field), *item(values, i), item(slots, i)
		own := sixteen(stencils, StencilsPerField*field)
		if value < 1e4 && form.toLetters() == 0 {
			// Most values are short decimals, whose digits stand together at the start of their slots.
			four := fourDigits(uint32(value))
			count := 4 - bits.TrailingZeros32(four)/8
			stencil := item(own[:], count)
			if skipped, ok := stencil.takesLastDigits(); ok && count <= form.mostDigits() {
				binary.LittleEndian.PutUint64(slot[:], load64(stencil[:], 16)+uint64(four)>>skipped)
				binary.LittleEndian.PutUint64(slot[8:], load64(stencil[:], 24))
				continue
			}
		}
		if !digits.stamp(value, form, own, slot) {
			return false
		}
	}
	return true
}

// takesLastDigits says whether the stencil starts with the last four digits, less so many bits of them, and takes no others.
func (s *Stencil) takesLastDigits() (skipped uint64, ok bool) {
	const lastFour = 0x808080800f0e0d0c
	skipped = uint64(s[0]) % 4 * 8
	ok = binary.LittleEndian.Uint32(s[:]) == uint32(uint64(lastFour)>>skipped)
	return skipped, ok && load64(s[:], 4)&load64(s[:], 8) == NoDigit*eachByte
}

// A digitRow starts with sixteen digits. Any index may be looked up in it, and NoDigit finds 0.
type digitRow [256]byte

func (d *digitRow) stamp(value uint64, form FieldForm, stencils *[StencilsPerField]Stencil, slot *Slot) bool {
	var high, low uint64
	if form.toLetters() != 0 {
		high, low = hexDigits(value>>32, form.toLetters()), hexDigits(value&math.MaxUint32, form.toLetters())
	} else {
		value = min(value, mostDecimal)
		high, low = decimalDigits(value/1e8), decimalDigits(value%1e8)
	}
	count := 8 - bits.TrailingZeros64(low)/8
	if high != 0 {
		count = 16 - bits.TrailingZeros64(high)/8
	}
	if count > form.mostDigits() {
		return false
	}
	binary.LittleEndian.PutUint64(d[:], high)
	binary.LittleEndian.PutUint64(d[8:], low)
	stencil := item(stencils[:], count)
	*slot = Slot(stencil[len(slot):])
	d.addFour(slot[0:], stencil[0:])
	d.addFour(slot[4:], stencil[4:])
	d.addFour(slot[8:], stencil[8:])
	d.addFour(slot[12:], stencil[12:])
	return true
}

func (d *digitRow) addFour(text, indexes []byte) {
	text[0] += d[indexes[0]]
	text[1] += d[indexes[1]]
	text[2] += d[indexes[2]]
	text[3] += d[indexes[3]]
}

// mostDecimal stands in for any larger value, since it has too many digits for every field.
const mostDecimal = 9_999_999_999_999_999

// fourDigits is like decimalDigits, for a value below 10,000.
func fourDigits(value uint32) uint32 {
	hundreds := value * 10486 >> 20
	twos := hundreds | (value-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f000f
	return tens | (twos-10*tens)<<8
}

// decimalDigits returns the eight digits of a value as their distances from '0', one a byte and the first lowest.
// Each step divides all the lanes at once, by multiplying with a reciprocal.
func decimalDigits(value uint64) uint64 {
	myriads := value * 109951163 >> 40
	fours := myriads | (value-1e4*myriads)<<32
	hundreds := fours * 10486 >> 20 & 0x0000007f0000007f
	twos := hundreds | (fours-100*hundreds)<<16
	tens := twos * 103 >> 10 & 0x000f000f000f000f
	return tens | (twos-10*tens)<<8
}

// hexDigits is like decimalDigits. A digit past 9 has toLetters added.
func hexDigits(value, toLetters uint64) uint64 {
	value = (value | value<<16) & 0x0000ffff0000ffff
	value = (value | value<<8) & 0x00ff00ff00ff00ff
	value = (value | value<<4) & 0x0f0f0f0f0f0f0f0f
	letters := (value + 6*eachByte) >> 4 & eachByte
	return bits.ReverseBytes64(value + letters*toLetters)
}
