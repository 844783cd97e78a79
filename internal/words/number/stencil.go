package number

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strings"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// A stencil writes the numbers of a field.
type stencil struct {
	picture string
	base    base
	flags   byte
	// places counts the picture's digits, and prefix the bytes before the first.
	places, prefix int
}

func newStencil(f *Field) stencil {
	return stencil{f.picture, f.base, f.flags, strings.Count(f.picture, string(digitPlace)), strings.IndexByte(f.picture, digitPlace)}
}

// write reports whether the value's text fits the slot.
func (s *stencil) write(value uint64, slot *kernel.Slot) bool {
	// The first half of digits gets the value, with zeros before it.
	var digits [2 * len(slot)]byte
	var count int
	if s.base == decimal {
		if value >= 1e15 {
			return false
		}
		count = spell(&digits, decimalDigits(value/1e8), decimalDigits(value%1e8), 0)
	} else {
		count = spell(&digits, hexDigits(value>>32), hexDigits(value&math.MaxUint32), uint64(s.base.digits()[10]-'0'-10))
	}
	surplus := max(count-s.places, 0)
	size := len(s.picture) + surplus
	if size > maxBytes {
		return false
	}
	next := len(slot) - s.places - surplus
	if s.places == len(s.picture) {
		*slot = kernel.Slot(digits[next:])
	} else {
		s.fillIn(slot, digits[next:], surplus)
	}
	slot[kernel.SlotText] = s.flags | byte(size)
	return true
}

func (s *stencil) fillIn(slot *kernel.Slot, digits []byte, surplus int) {
	at := copy(slot[:], s.picture[:s.prefix])
	at += copy(slot[at:], digits[:surplus])
	digits = digits[surplus:]
	for _, b := range []byte(s.picture[s.prefix:]) {
		if b == digitPlace {
			b, digits = digits[0], digits[1:]
		}
		slot[at] = b
		at++
	}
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

// hexDigits is like decimalDigits.
func hexDigits(value uint64) uint64 {
	value = (value | value<<16) & 0x0000ffff0000ffff
	value = (value | value<<8) & 0x00ff00ff00ff00ff
	value = (value | value<<4) & 0x0f0f0f0f0f0f0f0f
	return bits.ReverseBytes64(value)
}

// spell writes sixteen digits as text, and returns how many follow the leading zeros. A digit past 9 has toLetters added.
func spell(out *[32]byte, high, low, toLetters uint64) int {
	const eachByte = 0x0101010101010101
	for i, digits := range [...]uint64{high, low} {
		letters := (digits + 6*eachByte) >> 4 & eachByte
		binary.LittleEndian.PutUint64(out[8*i:], digits+'0'*eachByte+letters*toLetters)
	}
	if high != 0 {
		return 16 - bits.TrailingZeros64(high)/8
	}
	return 8 - bits.TrailingZeros64(low)/8
}
