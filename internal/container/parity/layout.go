package parity

const (
	// MaxPercent is the largest share of parity.
	MaxPercent = 50
	// MaxStripeBytes is the limit on the bytes under one set of packets.
	MaxStripeBytes = 128 << 20

	// PacketMark starts each packet.
	PacketMark = "\xf9PAR"
	// PacketHeaderBytes is the size of the part of a packet that gives its layout.
	PacketHeaderBytes = 12

	sumBytes = 4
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
	wanted := min(8192/l.Percent, l.parityBytes()/16)
	least := max(divideUp(l.StripeBytes, maxShards), 1)
	return roundUp(max(wanted, least))
}

func (l Layout) parityBytes() int { return divideUp(l.StripeBytes, 100) * l.Percent }

// Shards returns the number of data shards. Parity over a single one would
// hold a plain copy of it, which a scan could take for the original.
func (l Layout) Shards() int { return max(2, divideUp(l.StripeBytes, l.ShardBytes())) }

// Packets returns the number of packets.
func (l Layout) Packets() int { return divideUp(l.parityBytes(), l.ShardBytes()) + sparePackets }

func (l Layout) listShards() int { return divideUp(l.Packets(), 4) }

func (l Layout) listShardBytes() int { return roundUp(divideUp(sumBytes*l.Shards(), l.listShards())) }

// PacketBytes returns the size of each packet.
func (l Layout) PacketBytes() int {
	return PacketHeaderBytes + l.ShardBytes() + l.listShardBytes() + sumBytes
}

func divideUp(n, d int) int { return (n + d - 1) / d }
func roundUp(n int) int     { return divideUp(n, shardUnit) * shardUnit }
