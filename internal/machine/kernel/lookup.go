package kernel

import (
	"encoding/binary"
	"math/bits"
)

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

// keyShapes is indexed by the length and then the two spacing flags. The last
// length stands for all that are too long, and makes a key that no token has.
var keyShapes = func() (shapes [4 * (SlotText + 2)]keyShape) {
	for i := range shapes {
		length := uint64(i / 4)
		flags := uint64(i%4) * EndsSpaced
		if length > SlotText {
			shapes[i].setHigh = 1<<64 - 1
			continue
		}
		shapes[i].keepLow = 1<<(8*min(length, 8)) - 1
		shapes[i].keepHigh = 1<<(8*(max(length, 8)-8)) - 1
		shapes[i].setHigh = (flags | length) << 56
	}
	return shapes
}()

// Tokens is a text that has been split. Token i is Text[Starts[i]:Ends[i]].
type Tokens struct {
	// Text has 16 bytes after each start.
	Text         []byte
	Starts, Ends []uint32
	// A token starts spaced if Opens has the bit at its start, and ends spaced if Closes has the bit at its end.
	Opens, Closes []uint64
}

// Flags returns the spacing flags of token i.
func (t *Tokens) Flags(i int) byte {
	start, end := t.Starts[i], t.Ends[i]
	opens := byte(t.Opens[start/64] >> (start % 64) & 1)
	closes := byte(t.Closes[end/64] >> (end % 64) & 1)
	return opens*StartsSpaced | closes*EndsSpaced
}

// LookupBatch is the most tokens that Lookup takes at once.
const LookupBatch = 256

// LookupScratch is one goroutine's working memory for Lookup.
type LookupScratch struct {
	keys   [LookupBatch]Slot
	missed [LookupBatch]uint32
}

// Lookup sets ids[i] to the key position, less one, of token first+i. The tokens ascend.
//
// It tries one place for each token, so that no branch waits for a cache miss.
// It returns the indexes of the ids whose tokens were not there, and which mean nothing.
func (d *Dictionary) Lookup(t *Tokens, first int, ids []uint32, s *LookupScratch) (missed []uint32) {
	_ = s.keys[:len(ids)]
	if len(ids) == 0 {
		return nil
	}
	last := first + len(ids) - 1
	_, _ = t.Text[t.Starts[last]+15], t.Flags(last)
	return s.missed[:lookup(d, t, first, ids, s)]
}

// Both the index and the keys miss the cache. Each is read in a short loop of its own, in which many misses overlap.
func lookupPortable(d *Dictionary, t *Tokens, first int, ids []uint32, s *LookupScratch) (missed int) {
	keys := s.keys[:len(ids)]
	t.makeKeys(first, keys)
	mask := uint32(len(d.Index) - 1)
	for i := range keys {
		ids[i] = d.Hash(load64(keys[i][:], 0), load64(keys[i][:], 8)) & mask
	}
	index, known := d.Index, d.Keys
	for i, place := range ids {
		ids[i] = *item(index, place)
	}
	for i, position := range ids {
		ids[i] = position - 1
		// Every token is listed as missed, and only a difference from the key keeps it there.
		found, key := item(known, position)[:], keys[i][:]
		difference := (load64(found, 0) ^ load64(key, 0)) | (load64(found, 8) ^ load64(key, 8))
		*item(s.missed[:], missed) = uint32(i)
		missed += oneIf(difference != 0)
	}
	return missed
}

func (t *Tokens) makeKeys(first int, keys []Slot) {
	text, opens, closes := t.Text, t.Opens, t.Closes
	starts, ends := t.Starts[first:][:len(keys)], t.Ends[first:][:len(keys)]
	for i := range keys {
		start, end := starts[i], ends[i]
		// Unlike min, this never becomes a branch.
		length := int(end - start)
		length += (SlotText + 1 - length) & ((SlotText + 1 - length) >> 31)
		flags := 2*bitAt(opens, start) + bitAt(closes, end)
		shape := item(keyShapes[:], 4*length+flags)
		binary.LittleEndian.PutUint64(keys[i][:], peek64(text, start)&shape.keepLow)
		binary.LittleEndian.PutUint64(keys[i][8:], peek64(text, uint(start)+8)&shape.keepHigh|shape.setHigh)
	}
}

func bitAt(masks []uint64, at uint32) int { return oneIf(*item(masks, at/64)&(1<<(at%64)) != 0) }
