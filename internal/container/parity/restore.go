package parity

import (
	"encoding/binary"
	"slices"

	"github.com/klauspost/reedsolomon"

	"github.com/mdz/mdz/internal/container/checksum"
)

// A Restorer rebuilds the damaged shards of a stripe.
type Restorer struct {
	layout Layout
	parity [][]byte
	sums   []byte
}

// NewRestorer takes the packets by index, nil where lost. It returns nil when too few are left.
func NewRestorer(l Layout, packets [][]byte) *Restorer {
	r := &Restorer{layout: l, parity: make([][]byte, len(packets))}
	list := make([][]byte, len(packets))
	for i, packet := range packets {
		if packet != nil {
			r.parity[i], list[i] = l.split(packet)
		}
	}
	if !reconstruct(list, l.listShards()) {
		return nil
	}
	r.sums = slices.Concat(list[:l.listShards()]...)
	return r
}

// Matches reports whether shard, padded with zeros to full size, is data shard i.
func (r *Restorer) Matches(i int, shard []byte) bool {
	return checksum.Of(shard) == binary.LittleEndian.Uint32(r.sums[sumBytes*i:])
}

// Restore rebuilds the shards that are not whole, and reports whether there were few enough. Stripe holds all the data shards, end to end.
func (r *Restorer) Restore(stripe []byte, whole []bool) bool {
	size := r.layout.ShardBytes()
	shards := slices.Collect(slices.Chunk(stripe, size))
	for i := range shards {
		if !whole[i] {
			shards[i] = shards[i][:0] // The coder takes an empty shard for lost, and fills its memory.
		}
	}
	return reconstruct(append(shards, r.parity...), r.layout.Shards())
}

// reconstruct fills in the data shards that are empty, if it can.
func reconstruct(shards [][]byte, dataShards int) bool {
	lost := countEmpty(shards[:dataShards])
	if lost == 0 {
		return true
	}
	// Counting first spares building a coder for nothing.
	parityShards := shards[dataShards:]
	if lost > len(parityShards)-countEmpty(parityShards) {
		return false
	}
	return withCoder(shards, dataShards, reedsolomon.Encoder.ReconstructData) == nil
}

func countEmpty(shards [][]byte) int {
	n := 0
	for _, shard := range shards {
		if len(shard) == 0 {
			n++
		}
	}
	return n
}
