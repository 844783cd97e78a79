//go:build !purego

package kernel

func selectBelow(values []uint32, bound int32, indexes []uint32) int {
	done, n := 0, 0
	if active >= neon && len(values) >= 8 {
		done = len(values) &^ 7
		n = selectNEON(values[:done], bound, indexes, setBits())
	}
	return n + selectPortable(values, done, bound, indexes[n:])
}

func sameLength(a, b []uint32) int {
	n := 0
	if active >= neon && len(a) >= 8 {
		n = sameLengthNEON(a[:len(a)&^7], b)
	}
	return n + sameLengthPortable(a[n:], b[n:])
}

//go:noescape
func selectNEON(values []uint32, bound int32, indexes []uint32, lists *[256][8]byte) int

//go:noescape
func sameLengthNEON(a, b []uint32) int
