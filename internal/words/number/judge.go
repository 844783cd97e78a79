package number

import (
	"cmp"
	"slices"
)

const (
	// Values below smallValues, such as a status or a part of an address, are judged by a table.
	smallValues = 1024
	// Trying more than mostTests on each larger value takes as long as writing its line.
	mostTests = 48
)

// A Judge finds the values that pass any of its tests. Once it has them all, it is safe for concurrent use.
type Judge struct {
	// These are by field. All the fields without tests share one table.
	tables []*verdicts
	large  [][]Test
	none   verdicts
}

// verdicts has 1 for each small value that passes, and at its end 1 if some larger one may.
type verdicts [smallValues + 1]byte

// NewJudge returns a Judge that has no tests yet.
func NewJudge(fields int) *Judge {
	j := &Judge{large: make([][]Test, fields)}
	j.tables = slices.Repeat([]*verdicts{&j.none}, fields)
	return j
}

// Add lets the values of a field pass that pass a test, and if its tests are many, perhaps others.
func (j *Judge) Add(field int, t Test) {
	if j.tables[field] == &j.none {
		j.tables[field] = new(verdicts)
	}
	table := j.tables[field]
	for base := uint64(0); base < smallValues; base += cmp.Or(t.modulus, smallValues) {
		for value := base + t.least; value-base < t.beyond && value < smallValues; value++ {
			table[value] = 1
		}
	}
	tests := j.large[field]
	if t.modulus == 0 && t.beyond <= smallValues || slices.Contains(tests, t) || slices.Contains(tests, AnyValue) {
		return
	}
	table[smallValues] = 1
	if len(tests) == mostTests {
		tests, t = nil, AnyValue
	}
	at, _ := slices.BinarySearchFunc(tests, t, func(a, b Test) int { return cmp.Compare(a.least, b.least) })
	j.large[field] = slices.Insert(tests, at, t)
}

// Passing lists the indexes of the values that pass. There is room for them all.
func (j *Judge) Passing(fields []uint32, values []uint64, room []uint32) []uint32 {
	values, room = values[:len(fields)], room[:len(fields)]
	tables, n := j.tables, 0
	for i, field := range fields {
		// Neither the size of a value nor the verdict can be predicted, so they decide no branch.
		isLarge := uint64(-int64(values[i]/smallValues) >> 63)
		room[n] = uint32(i)
		n += int(tables[field][values[i]%smallValues&^isLarge|smallValues&isLarge])
	}
	return slices.DeleteFunc(room[:n], func(i uint32) bool {
		return values[i] >= smallValues && !passesAny(j.large[fields[i]], values[i])
	})
}

// passesAny takes tests that ascend by their least value.
func passesAny(tests []Test, value uint64) bool {
	for i := 0; i < len(tests) && tests[i].least <= value; i++ {
		if tests[i].passes(value) {
			return true
		}
	}
	return false
}
