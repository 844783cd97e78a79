package kernel

import "math/bits"

// A GramSet has one bit for each key. Its length is a power of two.
type GramSet []uint64

// NewGramSet returns an empty set for keys of so many bits, at least 6.
func NewGramSet(keyBits int) GramSet { return make(GramSet, 1<<keyBits/64) }

// shift is what leaves of a hash the key.
func (s GramSet) shift() uint64 { return uint64(64 - bits.TrailingZeros(64*uint(len(s)))) }

// Setting this bit in every byte makes ASCII capitals small.
const smallLetters = 0x2020202020202020

// gramFactor is shifted so that the bytes past a gram's size drop out of the product.
func gramFactor(size int) uint64 { return 0x9e3779b97f4a7c15 << (64 - 8*size) }

// GramKey hashes the first size bytes of text, whatever their ASCII letter case. Text has at least 8 bytes.
func GramKey(text []byte, size, keyBits int) uint32 {
	return uint32((load64(text, 0) | smallLetters) * gramFactor(size) >> (64 - keyBits))
}

// Add adds the key of the gram at each of the starts, which ascend. Text has 8 bytes from the last of them on.
func (s GramSet) Add(text []byte, starts []uint32, size int) {
	if len(starts) == 0 {
		return
	}
	text = text[:starts[len(starts)-1]+8]
	addGrams(s, text, starts, gramFactor(size), s.shift())
}

func addGramsPortable(s GramSet, text []byte, starts []uint32, factor, shift uint64) {
	for _, start := range starts {
		key := (load64(text, int(start)) | smallLetters) * factor >> (shift % 64)
		s[key/64] |= 1 << (key % 64)
	}
}
