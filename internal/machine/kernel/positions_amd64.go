//go:build !purego

package kernel

func positions(masks []uint64, first uint32, out []uint32) int {
	switch {
	case len(masks) == 0:
		return 0
	case active >= avx512:
		return checkRoom(positionsAVX512(masks, first, out))
	case active >= avx2:
		return checkRoom(positionsBMI(masks, first, out))
	default:
		return positionsPortable(masks, first, out)
	}
}

// checkRoom turns the assembly's refusal to overrun into the panic that Go would give.
func checkRoom(n int) int {
	if n < 0 {
		panic("kernel: output array too short")
	}
	return n
}

//go:noescape
func positionsBMI(masks []uint64, first uint32, out []uint32) int

//go:noescape
func positionsAVX512(masks []uint64, first uint32, out []uint32) int
