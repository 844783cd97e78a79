//go:build !purego

package kernel

func selectBelow(values []uint32, bound int32, indexes []uint32) int {
	done, n := 0, 0
	if active >= avx2 && len(values) >= 8 {
		done = len(values) &^ 7
		n = selectAVX2(values[:done], bound, indexes, setBits())
	}
	return n + selectPortable(values, done, bound, indexes[n:])
}

func sameLength(a, b []uint32) int {
	n := 0
	if active >= avx2 && len(a) >= 8 {
		n = sameLengthAVX2(a[:len(a)&^7], b)
	}
	return n + sameLengthPortable(a[n:], b[n:])
}

//go:noescape
func selectAVX2(values []uint32, bound int32, indexes []uint32, lists *[256][8]byte) int

//go:noescape
func sameLengthAVX2(a, b []uint32) int
