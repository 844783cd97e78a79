package remote

import (
	"context"
	"slices"
	"time"
)

const (
	// Ranges this close to each other are asked for as one.
	mergeGapBytes = 8 << 10
	// A wish waits this long for its neighbours, or until the next read.
	mergeTime = time.Millisecond
	maxWishes = 1 << 14
)

// windowOf returns how far fetching may run ahead of reading. The rest of
// the cache is for a reader that looks at the next segment before it has finished this one.
func windowOf(cacheBytes int64) int64 { return cacheBytes / 4 }

// A wish is a range that will be read, and has not been asked for yet.
type wish struct {
	ctx      context.Context
	from, to int64
}

// wishes is the part of a cache that fetches ahead.
type wishes struct {
	queue []wish
	// In all, wishes have asked for wishedBytes, and reads have come as far as reachedBytes of those.
	wishedBytes, reachedBytes int64
	// gathering says that a timer will grant the latest wishes.
	gathering bool
}

func (c *cache) wish(ctx context.Context, from, to int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if from, _ = c.firstGap(from, to); from == to || len(c.queue) == maxWishes {
		return
	}
	if i := len(c.queue) - 1; i >= 0 && c.queue[i].ctx.Done() == ctx.Done() && c.leadsTo(c.queue[i], from, mergeGapBytes) {
		c.queue[i].to = max(c.queue[i].to, to)
		return
	}
	c.queue = append(c.queue, wish{ctx, from, to})
	if !c.gathering {
		c.gathering = true
		time.AfterFunc(mergeTime, c.endGathering)
	}
}

// leadsTo reports whether an offset is in a wish or less than a gap after it, and within one window of its start.
func (c *cache) leadsTo(w wish, offset, gap int64) bool {
	return w.from <= offset && offset < min(w.to+gap, w.from+windowOf(c.limit))
}

func (c *cache) endGathering() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.gathering = false
	c.grant()
	c.trim()
}

// grant asks for as much of the wishes as the window has room for.
func (c *cache) grant() {
	for len(c.queue) > 0 && c.ctx.Err() == nil {
		w := &c.queue[0]
		if w.from, _ = c.firstGap(w.from, w.to); w.from == w.to || w.ctx.Err() != nil {
			c.queue = c.queue[1:]
			continue
		}
		length := min(w.to-w.from, c.requestBytes())
		if max(c.wishedBytes-c.reachedBytes, c.awaitedBytes)+length > windowOf(c.limit) {
			return
		}
		c.fetch(w.from, w.from+length, true)
		w.from += length
	}
}

// skipWishesTo hears of a read that nothing has been fetched for. If a wish starts near it, the reader has passed
// over those before that one, which would otherwise keep the window shut for good.
func (c *cache) skipWishesTo(offset int64) {
	i := slices.IndexFunc(c.queue, func(w wish) bool { return c.leadsTo(w, offset, 0) })
	if i < 0 {
		return
	}
	c.queue = c.queue[i:]
	c.reachedBytes = c.wishedBytes
	c.grant()
}
