package number

import (
	"math"
	"strings"

	"github.com/mdz/mdz/internal/method/literal"
)

// A Test passes the values whose remainder is from least up to beyond. With a modulus of 0 it takes the value itself.
// So it can say of any adjacent digits what they are, without writing them.
type Test struct{ modulus, least, beyond uint64 }

// AnyValue passes all.
var AnyValue = Test{beyond: math.MaxUint64}

func (t Test) passes(value uint64) bool {
	if t.modulus != 0 {
		value %= t.modulus
	}
	return value-t.least < t.beyond-t.least
}

// Sizes returns the least and the greatest size of a number's text.
func (f *Field) Sizes() (least, most int) { return len(f.picture), maxBytes }

// byteAt returns the byte of the picture that stands at an offset in a number of that size.
func (f *Field) byteAt(size, offset int) byte {
	surplus := size - len(f.picture)
	prefix := strings.IndexByte(f.picture, digitPlace)
	return f.picture[offset-min(max(offset-prefix, 0), surplus)]
}

// InWord reports whether a number of that size has a letter or digit at an offset.
func (f *Field) InWord(size, offset int) bool {
	b := f.byteAt(size, offset)
	return b == digitPlace || isWordByte(b)
}

// Agreeing returns a test for the numbers of a size that, from a start in text which may be negative, are the same
// as text wherever the two overlap. It is not ok if there are none. With folded, the text is folded and so are they.
func (f *Field) Agreeing(text []byte, folded bool, start, size int) (t Test, ok bool) {
	digits := f.base.digits()
	if folded && f.base == smallHex {
		digits = capitalHex.digits()
	}
	radix := uint64(len(digits))
	// The digits in the text make known, which has the weight unit and takes up values below unit times scale.
	known, scale, unit := uint64(0), uint64(1), uint64(1)
	startsBefore := false
	for offset := range size {
		b, at := f.byteAt(size, offset), start+offset
		switch {
		case b != digitPlace:
			if folded {
				b = byte(literal.Fold(rune(b)))
			}
			if at >= 0 && at < len(text) && text[at] != b {
				return t, false
			}
		case at < 0:
			startsBefore = true
		case at >= len(text):
			unit *= radix
		default:
			digit := strings.IndexByte(digits, text[at])
			isFirstSurplus := scale == 1 && !startsBefore && size > len(f.picture)
			if digit < 0 || digit == 0 && isFirstSurplus {
				return t, false
			}
			known = known*radix + uint64(digit)
			scale *= radix
		}
	}
	if scale == 1 {
		return AnyValue, true
	}
	t = Test{least: known * unit, beyond: (known + 1) * unit}
	if startsBefore {
		t.modulus = unit * scale
	}
	return t, true
}
