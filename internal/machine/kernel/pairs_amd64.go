//go:build !purego

package kernel

func join(o Offers, shift uint64, block, offers []uint32) int {
	if active >= avx2 && len(block) > 1 {
		return joinAVX2(o, shift, block, offers, allJoinSteps())
	}
	return joinPortable(o, shift, block, offers)
}

//go:noescape
func joinAVX2(o Offers, shift uint64, block, offers []uint32, steps *joinSteps) int
