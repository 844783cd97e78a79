//go:build !purego

package kernel

func inRange(text []byte, low, high uint64, mask []uint64) {
	if active >= avx2 && len(mask) > 0 {
		inRangeAVX2(text, low, high, mask)
		return
	}
	inRangePortable(text, low, high, mask)
}

//go:noescape
func inRangeAVX2(text []byte, low, high uint64, mask []uint64)
