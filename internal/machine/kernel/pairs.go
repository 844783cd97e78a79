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
// length is a power of two. A bucket holds two offers, each below its pair's tag.
type Offers [][2]uint64

func (o Offers) shift() uint64 { return uint64(64 - bits.TrailingZeros(uint(len(o)))) }

func hashPair(left, right uint32) uint64 {
	return (uint64(left)<<SymbolBits + uint64(right)) * pairFactor
}

// Add stores a pair's offer, unless its bucket is full.
func (o Offers) Add(left, right, offer uint32) {
	hash := hashPair(left, right)
	bucket := &o[hash>>o.shift()]
	if bucket[1] == 0 {
		bucket[0], bucket[1] = hash>>tagShift<<32|uint64(offer), bucket[0]
	}
}

// Join replaces each pair in block whose offer is no worse than the next
// pair's, from the left, and returns the new length. Scratch is as long as block.
func (o Offers) Join(block, scratch []uint32) int {
	if scratch = scratch[:len(block)]; active >= avx2 && len(block) > 1 {
		return joinAVX2(o, o.shift(), block, scratch, allJoinSteps())
	}
	return joinPortable(o, o.shift(), block, scratch)
}

// A joinStep says which of eight symbols stay. Carry is afterPair if the last one takes the next with it.
type joinStep struct {
	order       [8]byte
	kept, carry uint32
}

const afterPair = 1 << 8

// joinSteps is indexed by the last step's carry, plus a bit for each symbol that cannot start a pair.
type joinSteps [2 * afterPair]joinStep

var allJoinSteps = sync.OnceValue(func() *joinSteps {
	var steps joinSteps
	for i := range steps {
		step, swallowed := &steps[i], i >= afterPair
		for lane := range byte(8) {
			if !swallowed {
				step.order[step.kept] = lane
				step.kept++
			}
			swallowed = !swallowed && i>>lane&1 == 0
		}
		if swallowed {
			step.carry = afterPair
		}
	}
	return &steps
})

func joinPortable(o Offers, shift uint64, block, offers []uint32) int {
	left := block[0]
	for i, right := range block[1:] {
		hash := hashPair(left, right)
		bucket, tag := &o[hash>>(shift%64)], hash>>tagShift<<32
		first, second := bucket[0]^tag, bucket[1]^tag
		offers[i] = uint32(first)&uint32(int64(first>>32-1)>>63) | uint32(second)&uint32(int64(second>>32-1)>>63)
		left = right
	}
	offers[len(block)-1] = 0

	// Whether a pair is taken cannot be predicted, so this loop has no branch either.
	n := 0
	var swallowed uint32
	offer := offers[0]
	for at, next := range offers[1:] {
		taken := uint32(int32(max(next&^symbolMask, 1)-1-offer)>>31) &^ swallowed
		block[n] = block[at]&^taken | offer&symbolMask&taken
		n += int(1 &^ swallowed)
		swallowed, offer = taken, next
	}
	block[n] = left
	return n + int(1&^swallowed)
}
