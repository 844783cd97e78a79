package parity

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/klauspost/reedsolomon"

	"github.com/mdz/mdz/internal/container/checksum"
)

// pageBytes is far more than a shard, so that few shards lie across two pages.
const pageBytes = 1 << 20

// A Stripe collects the bytes that one set of packets will protect. It keeps
// them in pages, so that growing copies nothing. The zero Stripe is empty.
type Stripe struct {
	pages  [][]byte
	length int
}

// Len returns the size of the stripe.
func (s *Stripe) Len() int { return s.length }

// Reset empties the stripe, and keeps its memory.
func (s *Stripe) Reset() { s.length = 0 }

// Add extends the stripe.
func (s *Stripe) Add(data []byte) {
	for len(data) > 0 {
		i := s.length / pageBytes
		used := s.length % pageBytes
		switch {
		case i < len(s.pages):
		case i == 0: // The first page grows by steps, since most stripes are short.
			s.pages = append(s.pages, nil)
		default:
			s.pages = append(s.pages, make([]byte, 0, pageBytes))
		}
		n := min(len(data), pageBytes-used)
		s.pages[i] = append(s.pages[i][:used], data[:n]...)
		s.length += n
		data = data[n:]
	}
}

// shard returns size bytes from an offset, padded with zeros. It copies them only if it must.
func (s *Stripe) shard(offset, size int) []byte {
	end := min(offset+size, s.length)
	within := offset % pageBytes
	if end-offset == size && within+size <= pageBytes {
		return s.pages[offset/pageBytes][within : within+size]
	}
	shard := make([]byte, size)
	for at := offset; at < end; {
		at += copy(shard[at-offset:end-offset], s.pages[at/pageBytes][at%pageBytes:])
	}
	return shard
}

// AppendPackets appends the packets that protect the stripe.
func (s *Stripe) AppendPackets(out []byte, percent int) ([]byte, error) {
	if s.length > MaxStripeBytes {
		return nil, fmt.Errorf("parity covers at most %d bytes at a time, and this code makes a segment larger", MaxStripeBytes)
	}
	l := Layout{StripeBytes: s.length, Percent: percent}
	shards := make([][]byte, l.Shards(), l.Shards()+l.Packets())
	sums := make([]byte, l.listShards()*l.listShardBytes())
	for i := range shards {
		shards[i] = s.shard(i*l.ShardBytes(), l.ShardBytes())
		binary.LittleEndian.PutUint32(sums[sumBytes*i:], checksum.Of(shards[i]))
	}

	// The coders write straight into the packets. The spare room saves moving them all to append the section's size.
	const spare = 8
	start := len(out)
	size := l.Packets() * l.PacketBytes()
	out = slices.Grow(out, size+spare)[:start+size]
	packets := slices.Collect(slices.Chunk(out[start:], l.PacketBytes()))
	list := make([][]byte, len(packets))
	for i, packet := range packets {
		parityShard, listShard := l.split(packet)
		shards = append(shards, parityShard)
		list[i] = listShard
		sums = sums[copy(listShard, sums):]
	}
	if err := withCoder(shards, l.Shards(), reedsolomon.Encoder.Encode); err != nil {
		return nil, err
	}
	if err := withCoder(list, l.listShards(), reedsolomon.Encoder.Encode); err != nil {
		return nil, err
	}
	for i, packet := range packets {
		l.seal(packet, i)
	}
	return out, nil
}

// withCoder uses GF(2^8) where it suffices, since the larger field's tables take long to build.
func withCoder(shards [][]byte, dataShards int, use func(reedsolomon.Encoder, [][]byte) error) error {
	field := reedsolomon.WithCauchyMatrix()
	if len(shards) > 256 {
		field = reedsolomon.WithLeopardGF16(true)
	}
	coder, err := reedsolomon.New(dataShards, len(shards)-dataShards, field, reedsolomon.WithMaxGoroutines(1))
	if err == nil {
		err = use(coder, shards)
	}
	if err != nil {
		return fmt.Errorf("parity: %w", err)
	}
	return nil
}
