//go:build !purego

package kernel

func positions(masks []uint64, first uint32, out []uint32) int {
	switch {
	case active >= avx512:
		return positionsAVX512(masks, first, out)
	case active >= avx2:
		return positionsBMI(masks, first, out)
	default:
		return positionsPortable(masks, first, out)
	}
}

//go:noescape
func positionsBMI(masks []uint64, first uint32, out []uint32) int

//go:noescape
func positionsAVX512(masks []uint64, first uint32, out []uint32) int
