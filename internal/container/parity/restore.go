package parity

import (
	"encoding/binary"
	"slices"

	"github.com/klauspost/reedsolomon"

	"github.com/mdz/mdz/internal/container/checksum"
)

// ParsePacketHeader returns the layout and index that a packet claims, if they are possible.
func ParsePacketHeader(data []byte) (l Layout, index int, ok bool) {
	if len(data) < PacketHeaderBytes || string(data[:4]) != PacketMark {
		return l, 0, false
	}
	l.StripeBytes = int(min(binary.LittleEndian.Uint32(data[4:]), MaxStripeBytes+1))
	l.Percent, index = int(binary.LittleEndian.Uint16(data[8:])), int(binary.LittleEndian.Uint16(data[10:]))
	ok = l.StripeBytes > 0 && l.StripeBytes <= MaxStripeBytes && l.Percent > 0 && l.Percent <= MaxPercent
	return l, index, ok && index < l.Packets()
}

// Intact reports whether a whole packet passes its checksum.
func Intact(packet []byte) bool {
	body := packet[:len(packet)-4]
	return checksum.Of(body) == binary.LittleEndian.Uint32(packet[len(body):])
}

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
			body := packet[PacketHeaderBytes : len(packet)-4]
			r.parity[i], list[i] = body[:l.ShardBytes()], body[l.ShardBytes():]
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
	return checksum.Of(shard) == binary.LittleEndian.Uint32(r.sums[4*i:])
}

// Restore returns the data shards with the nil ones rebuilt, or nil when too many are lost.
func (r *Restorer) Restore(shards [][]byte) [][]byte {
	all := slices.Concat(shards, r.parity)
	if !reconstruct(all, r.layout.Shards()) {
		return nil
	}
	return all[:len(shards)]
}

func reconstruct(shards [][]byte, data int) bool {
	lost, dataLost := 0, false
	for i, shard := range shards {
		if shard == nil {
			lost, dataLost = lost+1, dataLost || i < data
		}
	}
	// Counting first spares building a coder for nothing.
	return !dataLost || lost <= len(shards)-data && withCoder(shards, data, reedsolomon.Encoder.ReconstructData) == nil
}
