//go:build !purego

package kernel

//go:noescape
func inRangeAVX2(text []byte, low, high uint64, mask []uint64)

//go:noescape
func addGramsBMI(s GramSet, text []byte, starts []uint32, factor, shift uint64)
