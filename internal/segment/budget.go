package segment

import (
	"errors"
	"fmt"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/parity"
	"github.com/mdz/mdz/internal/machine/memory"
	"github.com/mdz/mdz/internal/method"
)

// What a method takes from its arena is counted as it goes. These are estimates of all the rest,
// and of what to expect before a text has been seen. Check them against peak resident memory.
const (
	// LeastMemory is the lowest limit under which any text can be packed.
	LeastMemory = 32 << 20
	// programBytes is the code, the runtime and their garbage.
	programBytes = 11 << 20
	// A segment of smallText bytes takes little beside the program, so no limit refuses or halves it.
	smallText = 128 << 10

	// Hardly any text is packed in less than this many bytes for each of its own, that byte included.
	packingFactor = 3
	// With this much room, any segment fits beside the text of the next.
	readAheadRoom = 448 << 20
	// Each thread that packs has a zstd encoder and a little else outside the arena.
	packerBytes       = 6 << 20
	betterPackerBytes = 11 << 20
	bestPackerBytes   = 44 << 20
	// Beside a stripe, its parity is held this many times over while it is computed.
	parityCopies = 6
	// The tables of the parity coder's larger field, which all but the shortest stripes need.
	parityTableBytes = 76 << 20
	smallFieldShards = 256

	// A thread that unpacks alone holds a batch this many times over: packed, as text and in a decoder's scratch.
	batchCopies = 3
	// Beside others it has a second slot, and nothing is known of the blocks when the threads are counted.
	unpackerBytes = (batchCopies + 2) * container.MaxBlockBytes
	// Few loaded vocabularies are larger than this.
	largeModelBytes = 48 << 20
	// Where most blocks are spared, the workers may run this much text ahead of one that has some to expand.
	spareBytes = 12 << 20
	// A Cache has this many segments in use at once, and keeps this many bytes of others.
	maxSegmentsInUse = 8
	maxCacheBytes    = 128 << 20
)

// ErrNoRoom says that a text cannot be packed in an Encoder's Room.
var ErrNoRoom = errors.New("no room")

// A Budget shares out a limit on the memory of the whole process. The zero Budget has no limit.
type Budget memory.Limit

// Limited reports whether there is a limit.
func (b Budget) Limited() bool { return b != Budget{} && b.Bytes != memory.Unlimited }

// room is what the limit leaves for the work.
func (b Budget) room() int64 {
	if !b.Limited() {
		return memory.Unlimited
	}
	return max(b.Bytes, LeastMemory) - programBytes
}

// Admit refuses all but a small segment if the limit is below LeastMemory.
func (b Budget) Admit(textBytes int64) error {
	if b.Limited() && b.Bytes < LeastMemory && textBytes > smallText {
		return b.shortOf(LeastMemory, "mdz")
	}
	return nil
}

func (b Budget) shortOf(needed int64, what string) error {
	return fmt.Errorf("%w: %s is %d MiB, and %s needs at least %d MiB of memory", container.ErrLimit, b.Origin, b.Bytes>>20, what, needed>>20)
}

// Refusal returns the error for something that does not fit.
func (b Budget) Refusal(what string) error {
	return fmt.Errorf("%w: %s is %d MiB, and %s needs more memory", container.ErrLimit, b.Origin, b.Bytes>>20, what)
}

// A PackingPlan has the sizes that must be chosen before any text is seen. None depends on the threads.
type PackingPlan struct {
	// TextBytes is the most text in a segment, and StripeBytes the size at which parity is due.
	TextBytes, StripeBytes int
	// ReadAhead says that the text of the next segment may be held too.
	ReadAhead bool

	budget Budget
	// room is what the limit leaves beside the program and the parity coder's tables.
	room int64
	// smallStripes says that there is no room for those tables.
	smallStripes  bool
	parityPercent int
	// A byte of a stripe takes stripeFactor hundredths of a byte of memory.
	stripeFactor int64
}

// PlanPacking leaves a quarter of the room to parity, if there is any.
func (b Budget) PlanPacking(parityPercent int) PackingPlan {
	const mostStripeBytes = 64 << 20
	p := PackingPlan{budget: b, room: b.room(), parityPercent: parityPercent}
	p.smallStripes = parityPercent > 0 && p.room < LeastMemory-programBytes+parityTableBytes
	if parityPercent > 0 && !p.smallStripes {
		p.room -= parityTableBytes
	}
	p.ReadAhead = p.room >= readAheadRoom
	// The bound keeps the products below from overflowing.
	room := min(p.room-packerBytes, 1<<40)
	textFactor := int64(100 * packingFactor)
	if parityPercent > 0 {
		p.stripeFactor = int64(100 + parityPercent*parityCopies)
		p.StripeBytes = int(min(mostStripeBytes, 100*room/4/p.stripeFactor))
		// Data that does not compress goes into the stripe at its full size.
		textFactor += p.stripeFactor
	}
	p.TextBytes = int(min(TextBytes, (100*room/textFactor)>>20<<20))
	return p
}

// AdmitPacked refuses a file of packedBytes if its parity needs tables for which there is no room.
func (p *PackingPlan) AdmitPacked(packedBytes int64) error {
	if !p.smallStripes {
		return nil
	}
	l := parity.Layout{StripeBytes: int(min(packedBytes, parity.MaxStripeBytes)), Percent: p.parityPercent}
	if l.Shards()+l.Packets() > smallFieldShards {
		return p.budget.shortOf(LeastMemory+parityTableBytes, "parity")
	}
	return nil
}

// Room returns an Encoder's Room for a text, after packedBytes have been written.
func (p *PackingPlan) Room(textBytes int, packedBytes int64) int64 {
	if !p.budget.Limited() {
		return 0
	}
	const usualRatio = 3
	stripe := min(packedBytes, int64(p.StripeBytes)) + int64(textBytes/usualRatio)
	return max(1, p.room-p.bufferBytes()-stripe*p.stripeFactor/100)
}

func (p *PackingPlan) bufferBytes() int64 {
	if p.ReadAhead {
		return 2 * int64(p.TextBytes)
	}
	return int64(p.TextBytes)
}

// packerBytesAt returns what each thread takes outside the arena, if zstd runs at that level.
func packerBytesAt(level int) int64 {
	switch {
	case level == method.MaxLevel:
		return bestPackerBytes
	case level > method.DefaultLevel:
		return betterPackerBytes
	default:
		return packerBytes
	}
}

// An unpackingPlan says how much a Loader may do at once.
type unpackingPlan struct {
	workers int
	// segments may be in use at once, and cacheBytes of others be kept.
	segments   int
	cacheBytes int64
	spareBytes int
	// tight says that a model may not fit, so that each must be measured.
	tight bool
}

// planUnpacking gives the room to one segment and its threads first, then to more segments, and last to a cache.
func (b Budget) planUnpacking(threads int) unpackingPlan {
	room := b.room()
	workers := min(int64(threads), (room-largeModelBytes-spareBytes)/unpackerBytes)
	if workers < 1 {
		return unpackingPlan{workers: 1, segments: 1, tight: true}
	}
	segmentBytes := largeModelBytes + spareBytes + workers*unpackerBytes
	segments := min(room/segmentBytes, maxSegmentsInUse)
	if segments > 2 {
		segments = max(2, min(segments, (room-maxCacheBytes)/segmentBytes))
	}
	return unpackingPlan{
		workers: int(workers), segments: int(segments), spareBytes: spareBytes,
		cacheBytes: min(room-segments*segmentBytes, maxCacheBytes),
	}
}

// modelRoom returns what a tight plan leaves for the model of a segment.
func (b Budget) modelRoom(head *container.Head) int64 {
	batchBytes := int64(batchText)
	for i := range head.Blocks {
		batchBytes = max(batchBytes, head.Blocks[i].Text.Bytes)
	}
	return b.room() - batchCopies*batchBytes
}
