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

// A keyShape makes a key of 16 bytes of text: it keeps some, and sets the last.
type keyShape struct {
	keepLow, keepHigh, setHigh, _ uint64
}

// keyShapes is indexed by twice the length, plus one if spaced. The last
// length stands for all that are too long, and makes a key that no token has.
var keyShapes = func() (shapes [2 * (SlotText + 2)]keyShape) {
	for i := range shapes {
		n, flags := uint64(i/2), uint64(i%2)*(StartsSpaced|EndsSpaced)
		shapes[i] = keyShape{keepLow: 1<<(8*min(n, 8)) - 1, keepHigh: 1<<(8*(max(n, 8)-8)) - 1, setHigh: (flags | n) << 56}
		if n > SlotText {
			shapes[i] = keyShape{setHigh: 1<<64 - 1}
		}
	}
	return shapes
}()

// LookupBatch is the most tokens that Lookup takes at once.
const LookupBatch = 256

// LookupScratch is one goroutine's working memory for Lookup.
type LookupScratch struct {
	keys   [LookupBatch]Slot
	missed [LookupBatch]uint32
}

// Lookup sets ids[i] to the key position, less one, of text[starts[i]:ends[i]],
// which is spaced if its first bit in word is set. Starts ascend, and 16 bytes
// of text must follow each.
//
// It tries one place for each token, so that no branch waits for a cache miss.
// It returns the indexes of the tokens that were not there, whose ids mean nothing.
func (d *Dictionary) Lookup(text []byte, word []uint64, starts, ends, ids []uint32, s *LookupScratch) (missed []uint32) {
	starts, ends, _ = starts[:len(ids)], ends[:len(ids)], s.keys[:len(ids)]
	if active >= avx2 && len(ids) > 0 {
		last := starts[len(ids)-1]
		_, _ = text[last+15], word[last/64]
		return s.missed[:lookupAVX2(d, text, word, starts, ends, ids, s)]
	}
	return s.missed[:lookupPortable(d, text, word, starts, ends, ids, s)]
}

func lookupPortable(d *Dictionary, text []byte, word []uint64, starts, ends, ids []uint32, s *LookupScratch) (missed int) {
	index, keys := d.Index, d.Keys
	for i, start := range starts {
		shape := &keyShapes[2*min(ends[i]-start, SlotText+1)+uint32(word[start/64]>>(start%64)&1)]
		window := text[start : start+16]
		low, high := load64(window, 0)&shape.keepLow, load64(window, 8)&shape.keepHigh|shape.setHigh
		position := index[d.Hash(low, high)&uint32(len(index)-1)]
		ids[i], s.missed[missed%LookupBatch] = position-1, uint32(i)
		key := keys[position][:]
		missed += int(min(load64(key, 0)^low|(load64(key, 8)^high), 1))
	}
	return missed
}
