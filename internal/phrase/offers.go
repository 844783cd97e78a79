package phrase

import (
	"math/bits"
	"slices"

	"github.com/mdz/mdz/internal/arena"
	"github.com/mdz/mdz/internal/vocab"
)

// An offerTable maps pairs to their offers without a branch or a probe. A
// bucket holds two, and the few that find no room wait for the next pass.
type offerTable struct {
	buckets [][2]uint64 // a pair's tag above its offer
	shift   uint
}

// pairBits is the width of a pair. Multiplying by an odd number permutes
// such values, so a bucket's index and the tag together tell the pair exactly.
const pairBits = 40

func hashPair(left, right uint32) uint64 {
	return (uint64(left)*vocab.MaxEntries + uint64(right)) * (0x9e3779b97f << (64 - pairBits))
}

func tag(hash uint64) uint32 { return uint32(hash >> (64 - pairBits)) }

func newOfferTable(a *arena.Arena, found [][]candidate) offerTable {
	n := 0
	for _, share := range found {
		n += len(share)
	}
	indexBits := max(bits.Len(uint(n+n/4)), pairBits-32)
	t := offerTable{arena.Make[[2]uint64](a, 1<<indexBits), uint(64 - indexBits)}
	// The often used pairs go in first, so that none of them is left out.
	for _, often := range [...]bool{true, false} {
		for _, share := range found {
			for _, c := range share {
				if c.often == often {
					t.add(c)
				}
			}
		}
	}
	return t
}

func (t offerTable) add(c candidate) {
	hash := hashPair(c.pair[0], c.pair[1])
	bucket := &t.buckets[hash>>t.shift]
	if i := slices.Index(bucket[:], 0); i >= 0 {
		bucket[i] = uint64(tag(hash))<<32 | uint64(c.offer)
	}
}

// take joins the pairs of a block that have an offer no worse than the next pair's. Offers is scratch space.
func (t offerTable) take(block, offers []uint32) []uint32 {
	offers = offers[:len(block)]
	left := block[0]
	for i, right := range block[1:] {
		hash := hashPair(left, right)
		bucket, wanted := &t.buckets[hash>>(t.shift%64)], uint64(tag(hash))<<32
		first, second := bucket[0]^wanted, bucket[1]^wanted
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
	return block[:n+int(1&^swallowed)]
}
