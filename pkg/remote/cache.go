package remote

import (
	"context"
	"io"
	"slices"
	"sort"
	"sync"
)

const (
	// A request fills pieces of up to this size, and each can be read as soon as it is whole.
	pieceBytes = 256 << 10
	// Each piece counts for this much more than its bytes, which bounds their number.
	pieceOverhead = 1 << 10
	// A read that was not announced fetches at least this much, since small reads have neighbours.
	leastReadBytes = 16 << 10
	// Pieces this close to each other are taken for the trail of one reader.
	trailGapBytes = 256 << 10
)

// A piece is a part of the file that has been asked for.
type piece struct {
	from, to int64
	// data is whole once arrived is closed.
	data    []byte
	arrived chan struct{}
	// mark is what cache.wishedBytes was after a wish asked for the piece, and 0 if a read did.
	mark int64
	// users counts its request, and the reads that wait for it or copy from it.
	users int
}

// A cache holds the pieces that were asked for last. It does not go by use: in a
// long run that would keep what has been read, and drop what is still to be read.
type cache struct {
	*resource
	ctx     context.Context
	fail    context.CancelCauseFunc
	version version
	limit   int64

	mu sync.Mutex
	// byOffset and byAge hold the same pieces, which do not overlap.
	byOffset, byAge []*piece
	heldBytes       int64
	// awaitedBytes have been asked for and have not arrived.
	awaitedBytes int64
	// spare holds buffers of pieceBytes.
	spare sync.Pool
	wishes
}

// newCache takes over the transfer of a file's first bytes.
func newCache(first *transfer, fail context.CancelCauseFunc) *cache {
	c := &cache{resource: first.resource, ctx: first.ctx, fail: fail, version: first.version, limit: first.client.cacheBytes()}
	pieces := c.add(0, first.end, true)
	go c.fill(first, pieces)
	return c
}

// requestBytes is the most that one request asks for, so that several are under way in a long run.
func (c *cache) requestBytes() int64 { return windowOf(c.limit) / 4 }

// read fills p, which ends within the file.
func (c *cache) read(p []byte, offset int64) (n int, err error) {
	for n < len(p) && err == nil {
		at := offset + int64(n)
		found := c.borrow(at, min(offset+int64(len(p)), at+c.requestBytes()))
		select {
		case <-found.arrived:
			n += copy(p[n:], found.data[at-found.from:])
		case <-c.ctx.Done():
			err = context.Cause(c.ctx)
		}
		c.mu.Lock()
		found.users--
		c.mu.Unlock()
	}
	return n, err
}

// borrow sees to it that a range is fetched, and returns its first piece.
func (c *cache) borrow(from, to int64) *piece {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.grant()
	if gap, _ := c.firstGap(from, to); gap < to {
		c.skipWishesTo(gap)
	}
	if gap, _ := c.firstGap(from, to); gap < to {
		// A reader that has come some way is likely to go as far again.
		ahead := min(max(c.trailBefore(gap), leastReadBytes), c.requestBytes())
		c.fetch(gap, min(max(to, gap+ahead), c.version.size), false)
	}
	found := c.byOffset[c.search(from)]
	found.users++
	c.reachedBytes = max(c.reachedBytes, found.mark)
	c.grant()
	c.trim()
	return found
}

// search returns the place in byOffset of the first piece that ends after an offset.
func (c *cache) search(offset int64) int {
	return sort.Search(len(c.byOffset), func(i int) bool { return c.byOffset[i].to > offset })
}

// firstGap returns the first part of a range that has not been asked for. If there is none, both results are to.
func (c *cache) firstGap(from, to int64) (gapFrom, gapTo int64) {
	for _, p := range c.byOffset[c.search(from):] {
		if p.from > from || from >= to {
			return min(from, to), min(p.from, to)
		}
		from = p.to
	}
	return min(from, to), to
}

// trailBefore adds up the pieces that lead to an offset, as far as that matters.
func (c *cache) trailBefore(offset int64) (bytes int64) {
	for _, p := range slices.Backward(c.byOffset[:c.search(offset)]) {
		if offset-p.to > trailGapBytes || bytes >= c.requestBytes() {
			break
		}
		bytes += p.to - p.from
		offset = p.from
	}
	return bytes
}

// fetch starts a request for each gap in a range.
func (c *cache) fetch(from, to int64, wished bool) {
	for {
		gapFrom, gapTo := c.firstGap(from, to)
		if gapFrom == to {
			return
		}
		t := &transfer{resource: c.resource, ctx: c.ctx, version: c.version, at: gapFrom, end: gapTo}
		go c.fillInTurn(t, c.add(gapFrom, gapTo, wished))
		from = gapTo
	}
}

// add makes the pieces of a gap.
func (c *cache) add(from, to int64, wished bool) (pieces []*piece) {
	for at := from; at < to; at += pieceBytes {
		p := &piece{from: at, to: min(at+pieceBytes, to), arrived: make(chan struct{}), users: 1}
		if wished {
			c.wishedBytes += p.cost()
			p.mark = c.wishedBytes
		}
		c.heldBytes += p.cost()
		c.awaitedBytes += p.cost()
		pieces = append(pieces, p)
	}
	c.byOffset = slices.Insert(c.byOffset, c.search(from), pieces...)
	c.byAge = append(c.byAge, pieces...)
	return pieces
}

func (p *piece) cost() int64 { return p.to - p.from + pieceOverhead }

// trim drops the oldest pieces that are not in use.
func (c *cache) trim() {
	for i := 0; c.heldBytes > c.limit && i < len(c.byAge); {
		p := c.byAge[i]
		if p.users > 0 {
			i++
			continue
		}
		at := c.search(p.from)
		c.byOffset = slices.Delete(c.byOffset, at, at+1)
		c.byAge = slices.Delete(c.byAge, i, i+1)
		c.heldBytes -= p.cost()
		if len(p.data) == pieceBytes {
			c.spare.Put((*[pieceBytes]byte)(p.data))
		}
	}
}

func (c *cache) fillInTurn(t *transfer, pieces []*piece) {
	select {
	case c.client.turns <- struct{}{}:
		c.fill(t, pieces)
		<-c.client.turns
	case <-c.ctx.Done():
	}
}

func (c *cache) fill(t *transfer, pieces []*piece) {
	defer t.close()
	for _, p := range pieces {
		p.data = c.buffer(int(p.to - p.from))
		if _, err := io.ReadFull(t, p.data); err != nil {
			c.fail(streamError(err))
			return
		}
		close(p.arrived)
		c.mu.Lock()
		p.users--
		c.awaitedBytes -= p.cost()
		c.grant()
		c.trim()
		c.mu.Unlock()
	}
}

func (c *cache) buffer(size int) []byte {
	if size == pieceBytes {
		if spare, ok := c.spare.Get().(*[pieceBytes]byte); ok {
			return spare[:]
		}
	}
	return make([]byte, size)
}
