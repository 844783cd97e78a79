package segment

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
)

const fakeSegmentBytes = 100 << 10

var errUnreadable = errors.New("unreadable")

// fakeCache holds segments that differ only in their Offset, which is their number. It calls loading for each load.
func fakeCache(segments int, cacheBytes int64, loading func(number int)) *Cache {
	loader := NewLoader(Options{Threads: 1})
	loader.plan.segments = segments
	loader.plan.cacheBytes = cacheBytes
	return NewCache(loader, func(a *arena.Arena, number int) (*container.Segment, error) {
		loading(number)
		if number < 0 {
			return nil, errUnreadable
		}
		arena.Dirty[byte](a, fakeSegmentBytes)
		head := &container.Segment{Version: 1, Offset: int64(number), Source: container.FileSource(bytes.NewReader(nil))}
		head.Add(container.Block{Text: container.Extent{Bytes: 1, Open: true}, PackedBytes: 1})
		return head, nil
	})
}

func TestTheSegmentUnusedForLongestGoesFirst(t *testing.T) {
	var loads []int
	c := fakeCache(1, 3*fakeSegmentBytes, func(number int) { loads = append(loads, number) })
	for _, number := range []int{1, 2, 3, 1, -1, 4, 1, 2, -1} {
		err := c.Use(number, func(*Segment) error { return nil })
		if errors.Is(err, errUnreadable) != (number < 0) {
			t.Errorf("segment %d: got %v", number, err)
		}
	}
	if want := []int{1, 2, 3, -1, 4, 2, -1}; !slices.Equal(loads, want) {
		t.Errorf("loaded %v, want %v", loads, want)
	}
}

func TestCallsOverlapUpToTheBoundButNeverInOneSegment(t *testing.T) {
	const bound = 3
	synctest.Test(t, func(t *testing.T) {
		c := fakeCache(bound, 2*fakeSegmentBytes, func(int) {})
		var users [6]atomic.Int64
		var active atomic.Int64
		var reached atomic.Bool
		var group sync.WaitGroup
		random := rand.New(rand.NewPCG(1, 2))
		for range 100 {
			number := random.IntN(len(users))
			visit := func(s *Segment) error {
				defer users[number].Add(-1)
				defer active.Add(-1)
				here, all := users[number].Add(1), active.Add(1)
				if here > 1 || all > bound || s.Offset != int64(number) {
					t.Errorf("segment %d came for %d, with %d users of %d", s.Offset, number, here, all)
				}
				reached.CompareAndSwap(false, all == bound)
				time.Sleep(time.Second)
				return nil
			}
			group.Go(func() { _ = c.Use(number, visit) })
		}
		group.Wait()
		if !reached.Load() {
			t.Error("the calls did not overlap")
		}
	})
}

func TestAWithdrawnSegmentIsLoadedAgainAndKeptOnce(t *testing.T) {
	loads := 0
	c := fakeCache(3, 10*fakeSegmentBytes, func(int) { loads++ })
	err := c.Use(1, func(first *Segment) error {
		if !c.Withdraw(1, first) {
			t.Fatal("it is not withdrawn")
		}
		return c.Use(1, func(second *Segment) error {
			if second == first || c.Withdraw(1, second) {
				t.Error("it is shared, or more than half of the room is withdrawn")
			}
			return nil
		})
	})
	if err != nil || loads != 2 || c.idle.Len() != 1 || len(c.withdrawn)+len(c.inUse) > 0 {
		t.Errorf("%d loads, %d kept, %v", loads, c.idle.Len(), err)
	}
}
