package parity

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/klauspost/reedsolomon"

	"github.com/mdz/mdz/internal/container/checksum"
)

const (
	// MaxPercent is the largest share of parity.
	MaxPercent = 50
	// MaxStripeBytes is the limit on the bytes under one set of packets.
	MaxStripeBytes = 128 << 20

	// PacketMark starts each packet.
	PacketMark = "\xf9PAR"
	// PacketHeaderBytes is the size of the part of a packet that gives its layout.
	PacketHeaderBytes = 12

	// The coder takes shards in multiples of this size.
	shardUnit = 64
	// This many more packets than the share asks for cover the ends of bursts.
	sparePackets = 4
	maxShards    = 16384
)

// A Layout says how a stripe is cut into shards, and how many packets protect it.
//
// A packet holds one parity shard. To tell which shards are damaged takes
// their checksums, which must survive too: so the list of checksums is itself
// coded, and spread over the packets so that any quarter of them restore it.
type Layout struct {
	StripeBytes, Percent int
}

// ShardBytes returns the size of a shard. Small shards waste less on a short
// burst, and large ones need fewer checksums.
func (l Layout) ShardBytes() int {
	return roundUp(max(min(8192/l.Percent, l.parityBytes()/16), divideUp(l.StripeBytes, maxShards), 1))
}

func (l Layout) parityBytes() int { return divideUp(l.StripeBytes, 100) * l.Percent }

// Shards returns the number of data shards. Parity over a single one would
// hold a plain copy of it, which a scan could take for the original.
func (l Layout) Shards() int { return max(2, divideUp(l.StripeBytes, l.ShardBytes())) }

// Packets returns the number of packets.
func (l Layout) Packets() int { return divideUp(l.parityBytes(), l.ShardBytes()) + sparePackets }

func (l Layout) listShards() int { return divideUp(l.Packets(), 4) }

func (l Layout) listShardBytes() int { return roundUp(divideUp(4*l.Shards(), l.listShards())) }

// PacketBytes returns the size of each packet.
func (l Layout) PacketBytes() int { return PacketHeaderBytes + l.ShardBytes() + l.listShardBytes() + 4 }

func divideUp(n, d int) int { return (n + d - 1) / d }
func roundUp(n int) int     { return divideUp(n, shardUnit) * shardUnit }

// AppendPackets appends the packets that protect stripe.
func AppendPackets(out, stripe []byte, percent int) ([]byte, error) {
	if len(stripe) > MaxStripeBytes {
		return nil, fmt.Errorf("parity covers at most %d bytes at a time, and this code makes a segment larger", MaxStripeBytes)
	}
	l := Layout{len(stripe), percent}
	shards := cut(stripe, l.ShardBytes(), l.Shards()+l.Packets())
	var sums []byte
	for _, shard := range shards[:l.Shards()] {
		sums = binary.LittleEndian.AppendUint32(sums, checksum.Of(shard))
	}
	list := cut(sums, l.listShardBytes(), l.Packets())
	if err := withCoder(shards, l.Shards(), reedsolomon.Encoder.Encode); err != nil {
		return nil, err
	}
	if err := withCoder(list, l.listShards(), reedsolomon.Encoder.Encode); err != nil {
		return nil, err
	}
	out = slices.Grow(out, l.Packets()*l.PacketBytes())
	for i, shard := range shards[l.Shards():] {
		start := len(out)
		out = binary.LittleEndian.AppendUint32(append(out, PacketMark...), uint32(len(stripe)))
		out = binary.LittleEndian.AppendUint16(out, uint16(percent))
		out = binary.LittleEndian.AppendUint16(out, uint16(i))
		out = append(append(out, shard...), list[i]...)
		out = binary.LittleEndian.AppendUint32(out, checksum.Of(out[start:]))
	}
	return out, nil
}

// cut returns n shards of data, padded with zeros.
func cut(data []byte, size, n int) [][]byte {
	shards := make([][]byte, n)
	for i := range shards {
		if len(data) >= size {
			shards[i], data = data[:size:size], data[size:]
		} else {
			shards[i] = make([]byte, size)
			data = data[copy(shards[i], data):]
		}
	}
	return shards
}

// withCoder uses GF(2^8) where it suffices, since the larger field's tables take long to build.
func withCoder(shards [][]byte, data int, use func(reedsolomon.Encoder, [][]byte) error) error {
	field := reedsolomon.WithCauchyMatrix()
	if len(shards) > 256 {
		field = reedsolomon.WithLeopardGF16(true)
	}
	coder, err := reedsolomon.New(data, len(shards)-data, field, reedsolomon.WithMaxGoroutines(1))
	if err == nil {
		err = use(coder, shards)
	}
	if err != nil {
		return fmt.Errorf("parity: %w", err)
	}
	return nil
}
