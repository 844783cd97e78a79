package segment

import (
	"testing"

	"github.com/mdz/mdz/internal/machine/memory"
)

func TestPlansStayWithinTheirLimit(t *testing.T) {
	for limit := int64(LeastMemory); limit < 4<<30; limit += limit / 7 {
		b := Budget{Bytes: limit}
		u := b.planUnpacking(maxUnpackers)
		segmentBytes := largeModelBytes + int64(u.spareBytes) + int64(u.workers)*unpackerBytes
		if u.tight {
			segmentBytes = b.room()
		}
		if u.workers < 1 || u.segments < 1 || u.cacheBytes < 0 || programBytes+int64(u.segments)*segmentBytes+u.cacheBytes > limit {
			t.Errorf("to unpack in %d: %+v", limit, u)
		}
		for _, parity := range []int{0, 1, 50} {
			p := b.PlanPacking(parity)
			room := p.Room(p.TextBytes, 1<<40)
			if p.TextBytes < 1<<20 || room < packerBytes+int64(p.TextBytes) || programBytes+int64(p.TextBytes)+room > limit {
				t.Errorf("to pack in %d with parity %d: %+v leaves %d", limit, parity, p, room)
			}
		}
	}
}

func TestWithoutALimitNothingIsHeldBack(t *testing.T) {
	for _, b := range []Budget{{}, {Bytes: memory.Unlimited}} {
		u, p := b.planUnpacking(5), b.PlanPacking(50)
		if u != (unpackingPlan{workers: 5, segments: maxSegmentsInUse, cacheBytes: maxCacheBytes, spareBytes: spareBytes}) {
			t.Errorf("got %+v", u)
		}
		if p.TextBytes != TextBytes || !p.ReadAhead || p.Room(TextBytes, 0) != 0 {
			t.Errorf("got %+v", p)
		}
	}
}
