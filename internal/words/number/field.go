// Package number keeps numbers as values instead of spelling them in the vocabulary.
//
// Numbers that stand in like places make a field, such as a column of a table or
// the time of a log's lines. A field is one mark among the codewords, so lines that
// differ only in their numbers become the same phrases and copies. Each value
// goes to the block's side stream, coded against the field's earlier values in that block.
package number

import (
	"strings"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
)

// The format's limits.
const (
	MaxFields = 1024
	// maxBytes is the longest text of a number, which a slot holds.
	maxBytes = kernel.SlotText
	// valueBits holds the difference of two values, with its sign.
	valueBits = 51

	recentValues = kernel.RecentValues
	maxPrecision = 6
)

// alphabet is the number of symbols of a field's table: the recent values, and then the numbers.
const alphabet = recentValues + (valueBits-maxPrecision+2)<<(maxPrecision-1)

// A picture is bytes of pictureBytes. It has a # for each digit, as in ##:##:##.### or 0x####L.
// Digits that find no place in it are written before the first.
const (
	pictureBytes = "#.:,0xLU"
	digitPlace   = '#'
)

var pictureIndexes = [256]uint8{'.': 1, ':': 2, ',': 3, '0': 4, 'x': 5, 'L': 6, 'U': 7}

// A base says which digits a field has.
type base uint8

const (
	decimal base = iota
	smallHex
	capitalHex
)

func (b base) digits() string {
	return [...]string{"0123456789", "0123456789abcdef", "0123456789ABCDEF"}[b]
}

// toLetters returns how much further from '0' the digit after 9 is than ten, or 0 if there is none.
func (b base) toLetters() byte {
	if b == decimal {
		return 0
	}
	return b.digits()[10] - '0' - 10
}

// A Field says how its values are coded and written.
type Field struct {
	picture string
	base    base
	flags   byte // the spacing, as in a slot
	coding
}

// Bytes returns every byte that the field's numbers may have.
func (f *Field) Bytes() string {
	return f.base.digits() + strings.ReplaceAll(f.picture, string(digitPlace), "")
}

// Flags returns the spacing of the field's numbers.
func (f *Field) Flags() byte { return f.flags }

// A coding turns a field's values into symbols.
type coding struct {
	// difference codes a value as its distance from the last.
	difference bool
	precision  entropy.Precision
}

// history holds a field's last distinct values, latest first. A block starts with zeros.
type history [recentValues]uint64

// promote moves the value to the front, from a place or from beyond the last.
func (h *history) promote(value uint64, from int) {
	copy(h[1:min(from+1, recentValues)], h[:])
	h[0] = value
}

// fold maps 0, -1, 1, -2 and so on to 0, 1, 2, 3.
func fold(difference int64) uint64 { return uint64(difference<<1 ^ difference>>63) }

func (f Field) write(out *entropy.Writer) {
	out.Bits(uint32(len(f.picture)), 4)
	for i := range len(f.picture) {
		out.Bits(uint32(pictureIndexes[f.picture[i]]), 3)
	}
	out.Bits(uint32(f.base), 2)
	out.Bits(uint32(f.flags/kernel.EndsSpaced), 2)
	out.Bits(uint32(f.precision-1), 3)
	if f.difference {
		out.Bits(1, 1)
	} else {
		out.Bits(0, 1)
	}
}

func readField(r *entropy.Reader) (f Field, ok bool) {
	picture := make([]byte, r.Bits(4))
	for i := range picture {
		picture[i] = pictureBytes[r.Bits(3)]
	}
	f.picture = string(picture)
	f.base = base(r.Bits(2))
	f.flags = byte(r.Bits(2)) * kernel.EndsSpaced
	f.precision = entropy.Precision(r.Bits(3) + 1)
	f.difference = r.Bits(1) == 1
	return f, strings.ContainsRune(f.picture, digitPlace) && f.base <= capitalHex && f.precision <= maxPrecision
}
