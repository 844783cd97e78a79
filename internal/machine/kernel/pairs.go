package kernel

import (
	"math/bits"
	"sync"
)

// The layout of Offers.
const (
	// SymbolBits is the width of a symbol. An offer is a symbol with a score above it, in 31 bits.
	SymbolBits = 20
	symbolMask = 1<<SymbolBits - 1

	// Multiplying by an odd number permutes the pairs, so a bucket's index,
	// which has at least MinIndexBits, and a 32-bit tag tell a pair exactly.
	pairFactor   = 0x9e3779b97f << tagShift
	tagShift     = 64 - 2*SymbolBits
	MinIndexBits = 2*SymbolBits - 32
)

// Offers maps pairs of symbols to offers, without a branch or a probe. Its
// length is a power of two. A bucket holds two entries, the newer one first.
// An entry is a pair's tag in its high half and the offer in its low half, or 0.
type Offers [][2]uint64

// shift is what leaves of a pair's hash the index of its bucket.
func (o Offers) shift() uint64 { return uint64(64 - bits.TrailingZeros(uint(len(o)))) }

func hashPair(left, right uint32) uint64 {
	return (uint64(left)<<SymbolBits + uint64(right)) * pairFactor
}

// tagOf returns a pair's tag, in its place in an entry.
func tagOf(hash uint64) uint64 { return hash >> tagShift << 32 }

// Add stores a pair's offer, unless its bucket is full.
func (o Offers) Add(left, right, offer uint32) {
	hash := hashPair(left, right)
	bucket := &o[hash>>o.shift()]
	if bucket[1] == 0 {
		bucket[1] = bucket[0]
		bucket[0] = tagOf(hash) | uint64(offer)
	}
}

// Join replaces each pair in block whose offer is no worse than the next
// pair's, from the left, and returns the new length. Scratch is as long as block.
func (o Offers) Join(block, scratch []uint32) int {
	scratch = scratch[:len(block)]
	return join(o, o.shift(), block, scratch)
}

// A joinStep says what becomes of eight symbols, given which of them could start a pair.
type joinStep struct {
	// order starts with the lanes that stay, of which there are kept.
	order [8]byte
	kept  uint32
	// carry is afterPair if the last symbol takes the next one with it.
	carry uint32
}

const afterPair = 1 << 8

// joinSteps is indexed by the last step's carry, plus a bit for each symbol that cannot start a pair.
type joinSteps [2 * afterPair]joinStep

var allJoinSteps = sync.OnceValue(func() *joinSteps {
	var steps joinSteps
	for i := range steps {
		step := &steps[i]
		swallowed := i >= afterPair
		for lane := range byte(8) {
			if !swallowed {
				step.order[step.kept] = lane
				step.kept++
			}
			canStart := i>>lane&1 == 0
			swallowed = canStart && !swallowed
		}
		if swallowed {
			step.carry = afterPair
		}
	}
	return &steps
})

// joinPortable first looks up the offer for the pair that starts at each symbol, and then joins.
// Neither what is found nor what is taken can be predicted, so every condition here compiles to a conditional move.
func joinPortable(o Offers, shift uint64, block, offers []uint32) int {
	o.lookUp(shift, block, offers)

	// This writes every symbol to block[n], and moves on unless the symbol was swallowed by the pair before.
	n, stays := 0, 1
	offer := offers[0]
	for at, next := range offers[1:] {
		// The bar is at least 1, so that no offer at all falls short of it.
		bar := max(next&^symbolMask, 1)
		symbol := *item(block, at)
		if offer >= bar {
			symbol = offer & symbolMask
		}
		*item(block, n) = symbol
		n += stays
		stays = oneIf(offer < bar) | (stays ^ 1)
		offer = next
	}
	block[n] = block[len(block)-1]
	return n + stays
}

func (o Offers) lookUp(shift uint64, block, offers []uint32) {
	for i := range len(block) - 1 {
		hash := hashPair(*item(block, i), *item(block, i+1))
		bucket := item(o, hash>>(shift%64))
		tag := uint32(hash >> tagShift)
		*item(offers, i) = uint32(entryIf(bucket[0], tag, entryIf(bucket[1], tag, 0)))
	}
	offers[len(block)-1] = 0
}

func entryIf(entry uint64, tag uint32, otherwise uint64) uint64 {
	if uint32(entry>>32) == tag {
		return entry
	}
	return otherwise
}
