package segment

import (
	"container/list"
	"sync"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
)

// A Cache keeps the loaded segments of a file that is read at random, as many as its Loader's budget allows.
// It is safe for concurrent use: calls run at the same time, but those for one segment take turns.
type Cache struct {
	loader *Loader
	read   func(a *arena.Arena, number int) (*container.Segment, error)

	mu       sync.Mutex
	returned sync.Cond
	inUse    map[int]bool
	// withdrawn has the segments that are lent for as long as it takes, and for which no one waits.
	withdrawn map[*Segment]bool
	// idle holds a *cached for each of the other segments, starting with the one that has waited longest.
	idle      list.List
	idleAt    map[int]*list.Element
	idleBytes int64
}

type cached struct {
	number  int
	segment *Segment
}

// NewCache returns a Cache of the segments whose heads read returns, as for Loader.Load.
func NewCache(loader *Loader, read func(a *arena.Arena, number int) (*container.Segment, error)) *Cache {
	c := &Cache{loader: loader, read: read, inUse: map[int]bool{}, withdrawn: map[*Segment]bool{}, idleAt: map[int]*list.Element{}}
	c.returned.L = &c.mu
	return c
}

// Use lends a segment to visit, which must neither use the Cache nor wait for anyone, unless it withdraws the segment.
func (c *Cache) Use(number int, visit func(*Segment) error) (err error) {
	s := c.borrow(number)
	defer func() { c.giveBack(number, s) }()
	if s == nil {
		s, err = c.loader.Load(func(a *arena.Arena) (*container.Segment, error) { return c.read(a, number) })
		if err != nil {
			return err
		}
	}
	return visit(s)
}

// Withdraw ends the turn of a segment that Use has lent, but leaves it with the visitor: whoever else
// needs it loads it again. Since that takes memory, it fails if half of the room is withdrawn already.
func (c *Cache) Withdraw(number int, s *Segment) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.withdrawn) == c.loader.plan.segments/2 {
		return false
	}
	c.withdrawn[s] = true
	c.endTurn(number)
	return true
}

func (c *Cache) endTurn(number int) {
	delete(c.inUse, number)
	c.returned.Broadcast()
}

// Drop gives a segment's memory to the next one that is loaded, unless the segment is in use.
func (c *Cache) Drop(number int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s := c.remove(number); s != nil {
		s.Release()
	}
}

// borrow waits for the segment's turn. It returns nil if the segment is still to be loaded.
func (c *Cache) borrow(number int) *Segment {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.inUse[number] || len(c.inUse)+len(c.withdrawn) == c.loader.plan.segments {
		c.returned.Wait()
	}
	c.inUse[number] = true
	s := c.remove(number)
	c.trim()
	return s
}

// giveBack ends a turn. The segment is nil if it could not be loaded. It takes
// no more room idle than it did in use, so it is kept until another is borrowed.
func (c *Cache) giveBack(number int, s *Segment) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.withdrawn[s] {
		delete(c.withdrawn, s)
		c.returned.Broadcast()
	} else {
		c.endTurn(number)
	}
	switch {
	case s == nil:
	case c.inUse[number] || c.idleAt[number] != nil:
		s.Release() // It has been loaded again.
	default:
		c.idleAt[number] = c.idle.PushBack(&cached{number, s})
		c.idleBytes += s.footprint()
	}
}

func (c *Cache) trim() {
	for c.idleBytes > c.loader.plan.cacheBytes {
		oldest := c.idle.Front().Value.(*cached)
		c.remove(oldest.number).Release()
	}
}

// remove returns nil if the segment is not idle.
func (c *Cache) remove(number int) *Segment {
	element, ok := c.idleAt[number]
	if !ok {
		return nil
	}
	delete(c.idleAt, number)
	s := c.idle.Remove(element).(*cached).segment
	c.idleBytes -= s.footprint()
	return s
}

// footprint returns about how much memory the segment holds. It changes only during a task.
func (s *Segment) footprint() int64 {
	const tableBytesPerBlock, otherBytes = 80, 32 << 10
	return s.arena.Size() + tableBytesPerBlock*int64(len(s.Blocks)) + otherBytes
}
