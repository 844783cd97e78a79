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

func lookupPortable(d *Dictionary, t *Tokens, first int, ids []uint32, s *LookupScratch) (missed int) {
	for i := range ids {
		start, end := t.Starts[first+i], t.Ends[first+i]
		shape := &keyShapes[4*min(end-start, SlotText+1)+uint32(t.Flags(first+i)/EndsSpaced)]
		window := t.Text[start : start+16]
		low := load64(window, 0) & shape.keepLow
		high := load64(window, 8)&shape.keepHigh | shape.setHigh
		position := d.Index[d.Hash(low, high)&uint32(len(d.Index)-1)]
		ids[i] = position - 1

		// Every token is listed as missed, and only a difference from the key keeps it there.
		key := d.Keys[position][:]
		difference := (load64(key, 0) ^ low) | (load64(key, 8) ^ high)
		s.missed[missed%LookupBatch] = uint32(i)
		missed += int(min(difference, 1))
	}
	return missed
}
