package kernel

// GramKeyBits is the size of a gram's key.
const GramKeyBits = 20

// A GramSet has one bit for each key.
type GramSet [1 << GramKeyBits / 64]uint64

// Setting this bit in every byte makes ASCII capitals small.
const smallLetters = 0x2020202020202020

// gramFactor is shifted so that the bytes past a gram's size drop out of the product.
func gramFactor(size int) uint64 { return 0x9e3779b97f4a7c15 << (64 - 8*size) }

// GramKey hashes the first size bytes of text, whatever their ASCII letter case. Text has at least 8 bytes.
func GramKey(text []byte, size int) uint32 {
	return uint32((load64(text, 0) | smallLetters) * gramFactor(size) >> (64 - GramKeyBits))
}

// Add adds the key of the gram at each of the starts, which ascend. Text has 8 bytes from the last of them on.
func (s *GramSet) Add(text []byte, starts []uint32, size int) {
	if len(starts) == 0 {
		return
	}
	text = text[:starts[len(starts)-1]+8]
	if active >= avx2 {
		addGramsBMI(s, text, starts, gramFactor(size))
		return
	}
	addGramsPortable(s, text, starts, gramFactor(size))
}

func addGramsPortable(s *GramSet, text []byte, starts []uint32, factor uint64) {
	for _, start := range starts {
		key := (load64(text, int(start)) | smallLetters) * factor >> (64 - GramKeyBits)
		s[key/64] |= 1 << (key % 64)
	}
}
