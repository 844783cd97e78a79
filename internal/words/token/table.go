package token

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
)

const (
	// Spaced is the flags of a whole word.
	Spaced = kernel.StartsSpaced | kernel.EndsSpaced
	// A sparse index keeps nearly every token at the first place probed.
	placesPerToken = 4
	// A long token's key holds its hash after the offset and the length.
	longHashAt = 8
)

// A Table numbers distinct tokens from 0, in the order they first appear.
// Its hash is seeded at random, so no input can be built to collide, and the
// numbers do not depend on the hash.
type Table struct {
	kernel.Dictionary
	arena    *arena.Arena
	reserved int
	long     []byte
	longSeed maphash.Seed
	scratch  kernel.LookupScratch
}

// NewTable returns a table with room for about the expected number of tokens. It grows as needed.
func NewTable(a *arena.Arena, expected int) *Table {
	t := &Table{arena: a, longSeed: maphash.MakeSeed()}
	t.Seed = [2]uint64{rand.Uint64(), rand.Uint64()}
	t.Keys = arena.Make[kernel.Slot](a, 1) // Key 0 marks an empty place.
	capacity := 256
	for capacity < expected {
		capacity *= 2
	}
	t.resize(capacity)
	return t
}

// Len returns the number of distinct tokens.
func (t *Table) Len() int { return len(t.Keys) - 1 }

// LongBytes returns the memory held by tokens too long for a key.
func (t *Table) LongBytes() int { return len(t.long) }

// Reserved returns how many of the first numbers stand for no text.
func (t *Table) Reserved() int { return t.reserved }

// Reserve sets the first n numbers of an empty table aside.
func (t *Table) Reserve(n int) {
	t.reserved = n
	for range n {
		t.push(kernel.Slot{kernel.SlotText: 1}) // One byte long, and never in the index.
	}
}

// Token returns the text and the spacing flags of the token with the given number.
func (t *Table) Token(id int) (text []byte, flags byte) {
	key := &t.Keys[id+1]
	return key.Text(t.long), key[kernel.SlotText] & Spaced
}

// Number writes the number of each token to ids. A claimed token has its claim's.
func (t *Table) Number(tokens *kernel.Tokens, claims []Claim, ids []uint32) {
	for first := 0; first < len(ids); first += kernel.LookupBatch {
		batch := ids[first:min(first+kernel.LookupBatch, len(ids))]
		starts, ends := tokens.Starts[first:][:len(batch)], tokens.Ends[first:]
		missed := t.Lookup(tokens, first, batch, &t.scratch)

		var claimed [kernel.LookupBatch]bool
		for i := 0; len(claims) > 0 && claims[0].start() <= starts[len(starts)-1]; claims = claims[1:] {
			i += slices.Index(starts[i:], claims[0].start())
			batch[i] = claims[0].id()
			claimed[i] = true
		}
		for _, i := range missed {
			if !claimed[i] {
				batch[i] = t.Add(tokens.Text[starts[i]:ends[i]], tokens.Flags(first+int(i)))
			}
		}
	}
}

// Add returns a token's number, giving it the next one if it is new.
func (t *Table) Add(text []byte, flags byte) uint32 {
	var key kernel.Slot
	isLong := len(text) > kernel.SlotText
	if isLong {
		key.SetLong(len(t.long), len(text), flags)
		binary.LittleEndian.PutUint32(key[longHashAt:], uint32(maphash.Bytes(t.longSeed, text)))
	} else {
		copy(key[:], text)
		key[kernel.SlotText] = flags | byte(len(text))
	}
	mask := uint32(len(t.Index) - 1)
	place := t.hash(&key) & mask
	for ; t.Index[place] != 0; place = (place + 1) & mask {
		other := &t.Keys[t.Index[place]]
		// Long keys differ in their first four bytes, which say where the text is.
		mayBeSame := isLong && [12]byte(other[4:]) == [12]byte(key[4:])
		if *other == key || mayBeSame && bytes.Equal(other.Text(t.long), text) {
			return t.Index[place] - 1
		}
	}
	if isLong {
		t.long = append(t.long, text...)
	}
	t.Index[place] = uint32(len(t.Keys))
	t.push(key)
	return uint32(t.Len() - 1)
}

// fetch brings into the cache what adding these short tokens will read. Add would wait for each miss in turn.
func (t *Table) fetch(keys []kernel.Slot) {
	mask := uint32(len(t.Index) - 1)
	var sum byte
	for i := range keys {
		sum += t.Keys[t.Index[t.hash(&keys[i])&mask]][0]
	}
	runtime.KeepAlive(sum) // Otherwise the compiler drops the loads.
}

func (t *Table) push(key kernel.Slot) {
	t.Keys = append(t.Keys, key)
	if len(t.Keys) == cap(t.Keys) {
		t.resize(2 * len(t.Keys))
	}
}

func (t *Table) hash(key *kernel.Slot) uint32 {
	if key[kernel.SlotText]&kernel.SlotText == 0 {
		return binary.LittleEndian.Uint32(key[longHashAt:])
	}
	return t.Hash(binary.LittleEndian.Uint64(key[:]), binary.LittleEndian.Uint64(key[8:]))
}

func (t *Table) resize(capacity int) {
	t.Keys = append(arena.Dirty[kernel.Slot](t.arena, capacity)[:0], t.Keys...)
	t.Index = arena.Make[uint32](t.arena, capacity*placesPerToken)
	mask := uint32(len(t.Index) - 1)
	for i := 1 + t.reserved; i < len(t.Keys); i++ {
		place := t.hash(&t.Keys[i]) & mask
		for t.Index[place] != 0 {
			place = (place + 1) & mask
		}
		t.Index[place] = uint32(i)
	}
}
