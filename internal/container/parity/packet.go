package parity

import (
	"encoding/binary"
	"slices"

	"github.com/mdz/mdz/internal/container/checksum"
)

// Where the fields of a packet's header are, after its mark.
const (
	stripeSizeAt = 4
	percentAt    = 8
	indexAt      = 10
)

// split returns the two shards that a packet holds.
func (l Layout) split(packet []byte) (parityShard, listShard []byte) {
	body := packet[PacketHeaderBytes : len(packet)-sumBytes]
	return slices.Clip(body[:l.ShardBytes()]), slices.Clip(body[l.ShardBytes():])
}

// seal fills in the header and the checksum around a packet's shards.
func (l Layout) seal(packet []byte, index int) {
	copy(packet, PacketMark)
	binary.LittleEndian.PutUint32(packet[stripeSizeAt:], uint32(l.StripeBytes))
	binary.LittleEndian.PutUint16(packet[percentAt:], uint16(l.Percent))
	binary.LittleEndian.PutUint16(packet[indexAt:], uint16(index))
	sumAt := len(packet) - sumBytes
	binary.LittleEndian.PutUint32(packet[sumAt:], checksum.Of(packet[:sumAt]))
}

// ParsePacketHeader returns the layout and index that a packet claims, if they are possible.
func ParsePacketHeader(data []byte) (l Layout, index int, ok bool) {
	if len(data) < PacketHeaderBytes || string(data[:len(PacketMark)]) != PacketMark {
		return Layout{}, 0, false
	}
	size := binary.LittleEndian.Uint32(data[stripeSizeAt:])
	percent := binary.LittleEndian.Uint16(data[percentAt:])
	if size == 0 || size > MaxStripeBytes || percent == 0 || percent > MaxPercent {
		return Layout{}, 0, false
	}
	l = Layout{StripeBytes: int(size), Percent: int(percent)}
	index = int(binary.LittleEndian.Uint16(data[indexAt:]))
	return l, index, index < l.Packets()
}

// Intact reports whether a whole packet or label passes the checksum at its end.
func Intact(data []byte) bool {
	sumAt := len(data) - sumBytes
	return checksum.Of(data[:sumAt]) == binary.LittleEndian.Uint32(data[sumAt:])
}
