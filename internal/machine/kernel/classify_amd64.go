//go:build !purego

package kernel

func classify(text []byte, word, space, high []uint64) {
	if active >= avx2 && len(word) > 0 {
		classifyAVX2(text, word, space, high)
		return
	}
	classifyPortable(text, word, space, high)
}

func classifyParts(text []byte, digit, upper, underscore []uint64) {
	if active >= avx2 && len(digit) > 0 {
		classifyPartsAVX2(text, digit, upper, underscore)
		return
	}
	classifyPartsPortable(text, digit, upper, underscore)
}

//go:noescape
func classifyAVX2(text []byte, word, space, high []uint64)

//go:noescape
func classifyPartsAVX2(text []byte, digit, upper, underscore []uint64)
