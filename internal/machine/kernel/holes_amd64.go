//go:build !purego

package kernel

func findHoles(ends []End, text []byte, holes, fields []uint32) int {
	const atOnce = 16
	whole := len(ends) &^ (atOnce - 1)
	if active < avx2 || whole == 0 {
		return findHolesPortable(ends, text, holes, fields)
	}
	var n int
	if active >= avx512 {
		n = keepMarksAVX512(ends[:whole], holes)
	} else {
		n = keepMarksAVX2(ends[:whole], holes, setBits())
	}
	if n > 0 {
		splitHoles(holes[:n], text, fields)
	}
	return n + findHolesPortable(ends[whole:], text, holes[n:], fields[n:])
}

//go:noescape
func keepMarksAVX2(ends, marks []End, lists *[256][8]byte) int

//go:noescape
func keepMarksAVX512(ends, marks []End) int

//go:noescape
func splitHoles(holes []uint32, text []byte, fields []uint32)
