package number

import (
	"math/bits"
	"slices"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// Values reads the next value of each of the fields. It is not ok if the side stream is invalid.
func (r *Reader) Values(fields []uint32, values []uint64) (ok bool) {
	for batch := range slices.Chunk(fields, batchNumbers) {
		if !r.readValues(batch, values[:len(batch)]) {
			return false
		}
		values = values[len(batch):]
	}
	return r.state.Place < r.beyond
}

// Write writes each value to a slot. It is not ok if one is too long.
func (d *Decoder) Write(fields []uint32, values []uint64, slots []kernel.Slot) (ok bool) {
	return kernel.Stamp(values, fields, d.forms, d.stencils, slots)
}

// A Ruler tells the size of a field's numbers without writing them.
type Ruler struct {
	// By the length of a value in bits: the size of the least such value, and the first value that has a digit more.
	sizes  [65]uint8
	longer [65]uint64
}

// NewRuler gives the greatest size for values that are too long.
func (f *Field) NewRuler() (r Ruler) {
	radix := uint64(len(f.base.digits()))
	size, longer := len(f.picture), uint64(1)
	for i := range len(f.picture) {
		if f.picture[i] == digitPlace {
			longer *= radix
		}
	}
	for length := range r.sizes {
		if uint64(1)<<length>>1 >= longer && size < maxBytes {
			size++
			longer *= radix
		}
		r.sizes[length], r.longer[length] = uint8(size), longer
		if size == maxBytes {
			r.longer[length] = 1 << 63
		}
	}
	return r
}

// Size returns the size of a value's text.
func (r *Ruler) Size(value uint64) uint32 {
	length := bits.Len64(value)
	return uint32(r.sizes[length]) + uint32((r.longer[length]-1-value)>>63)
}
