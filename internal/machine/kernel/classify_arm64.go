//go:build !purego

package kernel

func classify(text []byte, word, space, high []uint64) {
	if active >= neon && len(word) > 0 {
		classifyNEON(text, word, space, high)
		return
	}
	classifyPortable(text, word, space, high)
}

func classifyParts(text []byte, digit, upper, underscore []uint64) {
	if active >= neon {
		inRange(text, '0', '9', digit)
		inRange(text, 'A', 'Z', upper)
		inRange(text, '_', '_', underscore)
		return
	}
	classifyPartsPortable(text, digit, upper, underscore)
}

func inRange(text []byte, low, high uint64, mask []uint64) {
	if active >= neon && len(mask) > 0 {
		inRangeNEON(text, low, high, mask)
		return
	}
	inRangePortable(text, low, high, mask)
}

//go:noescape
func classifyNEON(text []byte, word, space, high []uint64)

//go:noescape
func inRangeNEON(text []byte, low, high uint64, mask []uint64)
