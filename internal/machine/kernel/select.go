package kernel

import (
	"math/bits"
	"sync"
)

// SelectSlack is the room that Select needs past its indexes.
const SelectSlack = 16

// Select lists the indexes of the values that are below a bound, with both read as signed, and returns their number.
func Select(values []uint32, bound int32, indexes []uint32) int {
	_ = indexes[len(values)+SelectSlack-1]
	return selectBelow(values, bound, indexes)
}

// selectPortable starts at values[from]. It writes every index, and moves on past those that count.
func selectPortable(values []uint32, from int, bound int32, indexes []uint32) int {
	n := 0
	take := func(i int) {
		*item(indexes, n) = uint32(i)
		n += oneIf(int32(*item(values, i)) < bound)
	}
	i := from
	for ; i < len(values)-3; i += 4 {
		take(i)
		take(i + 1)
		take(i + 2)
		take(i + 3)
	}
	for ; i < len(values); i++ {
		take(i)
	}
	return n
}

// setBits lists the set bits of each byte.
var setBits = sync.OnceValue(func() *[256][8]byte {
	var lists [256][8]byte
	for mask := range lists {
		for rest, n := uint(mask), 0; rest != 0; rest, n = rest&(rest-1), n+1 {
			lists[mask][n] = byte(bits.TrailingZeros(rest))
		}
	}
	return &lists
})

// SameLength returns how many elements at the start of the two are equal. B is at least as long as a.
func SameLength(a, b []uint32) int {
	return sameLength(a, b[:len(a)])
}

func sameLengthPortable(a, b []uint32) int {
	n := 0
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}
