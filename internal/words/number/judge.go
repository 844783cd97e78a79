package number

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/mdz/mdz/internal/machine/kernel"
)

const (
	// Values below smallValues, such as a status or a part of an address, are judged by a table.
	smallValues = 1024
	// Trying more than mostTests on each larger value takes as long as writing its line.
	mostTests = 48
	// hasTests stands in a table for all the larger values of a field that has tests for them.
	hasTests = 1
)

// A Judge gives bits to the values that pass tests. Once it has them all, it is safe for concurrent use.
type Judge struct {
	// These are by field. All the fields without tests share one table.
	tables []*verdicts
	large  [][]largeTest
	none   verdicts
}

type verdicts [smallValues + 1]byte

type largeTest struct {
	Test
	bits byte
}

// NewJudge returns a Judge that has no tests yet.
func NewJudge(fields int) *Judge {
	j := &Judge{large: make([][]largeTest, fields)}
	j.tables = slices.Repeat([]*verdicts{&j.none}, fields)
	return j
}

// Add gives bits to the values of a field that pass a test, and if its tests are many, perhaps to others.
func (j *Judge) Add(field int, t Test, bits byte) {
	if j.tables[field] == &j.none {
		j.tables[field] = new(verdicts)
	}
	table := j.tables[field]
	for base := uint64(0); base < smallValues; base += cmp.Or(t.modulus, smallValues) {
		for value := base + t.least; value-base < t.beyond && value < smallValues; value++ {
			table[value] |= bits
		}
	}
	tests := j.large[field]
	if t.modulus == 0 && t.beyond <= smallValues || slices.Contains(tests, largeTest{t, bits}) {
		return
	}
	table[smallValues] = hasTests
	if len(tests) >= mostTests {
		t = AnyValue
		for _, other := range tests {
			bits |= other.bits
		}
		tests = nil
	}
	at, _ := slices.BinarySearchFunc(tests, t.least, func(other largeTest, least uint64) int { return cmp.Compare(other.least, least) })
	j.large[field] = slices.Insert(tests, at, largeTest{t, bits})
}

// Suspects lists the indexes of the values that may have bits.
func (j *Judge) Suspects(fields []uint32, values []uint64, indexes []uint32) []uint32 {
	values, indexes = values[:len(fields)], indexes[:len(fields)]
	tables, n := j.tables, 0
	for i, field := range fields {
		// Neither the size of a value nor the verdict can be predicted, so they decide no branch.
		isLarge := uint64(-int64(values[i]/smallValues) >> 63)
		verdict := tables[field][values[i]%smallValues&^isLarge|smallValues&isLarge]
		indexes[n] = uint32(i)
		n += (int(verdict) + math.MaxUint8) >> 8
	}
	return indexes[:n]
}

// Bits returns the bits of a value.
func (j *Judge) Bits(field uint32, value uint64) byte {
	if value < smallValues {
		return j.tables[field][value]
	}
	return largeBits(j.large[field], value)
}

// largeBits takes tests that ascend by their least value.
func largeBits(tests []largeTest, value uint64) (bits byte) {
	for i := 0; i < len(tests) && tests[i].least <= value; i++ {
		if tests[i].passes(value) {
			bits |= tests[i].bits
		}
	}
	return bits
}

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
