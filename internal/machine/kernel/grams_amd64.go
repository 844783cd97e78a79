//go:build !purego

package kernel

func addGrams(s GramSet, text []byte, starts []uint32, factor, shift uint64) {
	if active >= avx2 {
		addGramsBMI(s, text, starts, factor, shift)
		return
	}
	addGramsPortable(s, text, starts, factor, shift)
}

//go:noescape
func addGramsBMI(s GramSet, text []byte, starts []uint32, factor, shift uint64)
