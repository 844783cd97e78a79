package segment

import (
	"sync"
	"time"
	"weak"
)

// An Encoder that is only writing its output is waited for this long. Its
// writer may be stalled, or may be another Encoder's, which would wait for it in turn.
const patience = 200 * time.Millisecond

// A claim is what the others know of a Share. It does not keep the Encoder alive.
type claim struct {
	weakEncoder weak.Pointer[Encoder]
	// held is the buffers, and working is the arena: what it may come to in a turn, and otherwise what it is.
	held, working int64
	state         state
}

type state int

const (
	idle state = iota
	packing
	writing
)

// claims lists those that count for anything. Its lock guards their fields.
var claims = struct {
	sync.Mutex
	all map[*claim]bool
	// changed is closed when a turn ends or starts to write. It is nil while nobody waits.
	changed chan struct{}
}{all: map[*claim]bool{}}

// turnstile is held by whoever waits for room, so that a stream of small texts cannot keep a large one waiting.
var turnstile sync.Mutex

// queue takes the lock, behind those that wait already, and returns what releases it.
func queue() (leave func()) {
	turnstile.Lock()
	claims.Lock()
	return func() {
		claims.Unlock()
		turnstile.Unlock()
	}
}

func (c *claim) update(change func()) {
	claims.Lock()
	defer claims.Unlock()
	change()
	c.publish()
}

func (c *claim) publish() {
	if c.held > 0 || c.working > 0 {
		claims.all[c] = true
	} else {
		delete(claims.all, c)
	}
	if claims.changed != nil {
		close(claims.changed)
		claims.changed = nil
	}
}

// others adds up all claims but one.
type others struct {
	held, working    int64
	holders          int
	packing, writing bool
}

func (c *claim) others() (o others) {
	for other := range claims.all {
		if other == c {
			continue
		}
		o.held += other.held
		o.working += other.working
		o.packing = o.packing || other.state == packing
		o.writing = o.writing || other.state == writing
		if other.held > 0 {
			o.holders++
		}
	}
	return o
}

// await returns once the others leave so many bytes of a room, or waiting cannot help. The lock is held before and after.
func (s *Share) await(room, wanted int64) others {
	for stalled := false; ; {
		o := s.others()
		switch {
		case room-o.held-o.working >= wanted:
			return o
		case s.clearIdleArena():
			continue
		case !o.packing && (!o.writing || stalled):
			return o
		}
		if claims.changed == nil {
			claims.changed = make(chan struct{})
		}
		changed := claims.changed
		claims.Unlock()
		select {
		case <-changed:
		case <-time.After(patience):
			stalled = !o.packing
		}
		claims.Lock()
	}
}

// clearIdleArena reports whether there was one. Its owner cannot start a turn while the lock is held.
// If the Share has less itself it takes the memory over, since garbage would stay for a while beside its own.
func (s *Share) clearIdleArena() bool {
	for other := range claims.all {
		if other == s.claim || other.state != idle || other.working == 0 {
			continue
		}
		if e := other.weakEncoder.Value(); e != nil && other.working > s.working {
			s.encoder.arena.TakeOver(&e.arena)
			s.working = other.working
			s.publish()
		} else if e != nil {
			e.arena.Free()
		}
		other.working = 0
		other.publish()
		return true
	}
	return false
}
