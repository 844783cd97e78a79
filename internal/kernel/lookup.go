package kernel

import "math/bits"

// A Dictionary is a hash table of tokens with linear probing. Index has a
// power of two places, some of them empty, and each holds a position in Keys.
// Position 0 means empty, and its key is all zeros.
type Dictionary struct {
	Index []uint32
	Keys  []Slot
	Seed  [2]uint64
}

// Hash hashes the two halves of a key.
func (d *Dictionary) Hash(low, high uint64) uint32 {
	upper, lower := bits.Mul64(low^d.Seed[0], high^d.Seed[1])
	return uint32((upper ^ lower) * hashSpread >> 32)
}

// hashSpread carries every bit of the product into the bits that pick a place.
const hashSpread = 0x9e3779b97f4a7c15

// keyMasks[n] keeps the first n bytes of a key.
var keyMasks = func() (masks [16][2]uint64) {
	for n := range masks {
		masks[n] = [2]uint64{1<<(8*min(n, 8)) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

// Lookup sets ids[i] to the key position, less one, of text[starts[i]:ends[i]],
// which is spaced if its first bit in word is set. It stops at the first token
// that is new or too long for a key, and returns how many it did. Starts
// ascend, and 16 bytes of text must follow each.
func (d *Dictionary) Lookup(text []byte, word []uint64, starts, ends, ids []uint32) int {
	starts, ends = starts[:len(ids)], ends[:len(ids)]
	if active >= avx2 && len(ids) > 0 {
		last := starts[len(ids)-1]
		_, _ = text[last+15], word[last/64]
		return lookupBMI(d, text, word, starts, ends, ids)
	}
	return lookupPortable(d, text, word, starts, ends, ids)
}

func lookupPortable(d *Dictionary, text []byte, word []uint64, starts, ends, ids []uint32) int {
	index, keys := d.Index, d.Keys
	mask := uint32(len(index) - 1)
	for i, start := range starts {
		length := uint64(ends[i] - start)
		if length > SlotText {
			return i
		}
		flags := -(word[start/64] >> (start % 64) & 1) & (StartsSpaced | EndsSpaced)
		window := text[start : start+16]
		low := load64(window, 0) & keyMasks[length][0]
		high := load64(window, 8)&keyMasks[length][1] | (flags|length)<<56
		for place := d.Hash(low, high); ; place++ {
			position := index[place&mask]
			if key := keys[position][:]; load64(key, 0)^low|(load64(key, 8)^high) == 0 {
				ids[i] = position - 1
				break
			}
			if position == 0 {
				return i
			}
		}
	}
	return len(ids)
}
