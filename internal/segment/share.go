package segment

import (
	"runtime"
	"weak"
)

const (
	// However many share a limit, each may gather this much text and pack it in this much room.
	leastSharedText = 2 << 20
	leastSharedRoom = LeastMemory - programBytes
	// Packing a text seldom takes more than this many bytes for each of its own.
	ampleFactor = 12
	// A cramped turn halves its text until the room is this many times that, which spares attempts that would fail.
	usualFactor = 10
	// It also leaves this part of the room to the garbage of buffers and arenas that change their size.
	garbageParts = 4
	// An arena of up to this size is not worth taking away.
	triflingBytes = 2 << 20
)

// A Share is one Encoder's part in a limit that is the whole process's. Those that share it gather
// shorter texts, and take turns to pack them. One that is alone does just as it would with the limit to itself.
type Share struct {
	encoder *Encoder
	alone   PackingPlan
	// plan is alone, with the sizes that the others left room for.
	plan PackingPlan
	// wasCramped says that the last turn had less room than it wanted, because of the others.
	wasCramped bool
	*claim
}

// NewShare takes the plan that the Encoder would have alone.
func NewShare(e *Encoder, alone PackingPlan) *Share {
	s := &Share{encoder: e, alone: alone, plan: alone, claim: &claim{weakEncoder: weak.Make(e)}}
	runtime.AddCleanup(e, func(c *claim) { c.update(func() { c.held, c.working = 0, 0 }) }, s.claim)
	return s
}

// Plan claims the buffers for a long text, and returns their sizes. It is called again for each segment.
func (s *Share) Plan() PackingPlan {
	defer queue()()
	o := s.others()
	s.plan = s.beside(o)
	if wanted := s.plan.heldBytes(); wanted > s.held {
		o = s.await(s.alone.room, wanted+s.working)
		s.plan = s.beside(o)
	}
	s.held = s.plan.heldBytes()
	s.publish()
	return s.plan
}

// Rest is for a pause between files. It reports whether the buffers must be let go, as they then no longer count.
func (s *Share) Rest() (letGo bool) {
	// Buffers that are kept for a file that may never come take at most this part of the room.
	const parts = 8
	claims.Lock()
	defer claims.Unlock()
	if s.held == 0 || s.held+s.others().held <= s.alone.room/parts {
		return false
	}
	s.held = 0
	s.plan = s.alone
	s.publish()
	return true
}

// Encode is Encoder.Encode, in the room that the others leave after packedBytes have been written.
func (s *Share) Encode(text []byte, packedBytes int64, emit func(*Packed) error) error {
	s.startTurn(len(text), s.plan.Room(len(text), packedBytes))
	defer s.update(func() {
		s.state = idle
		if s.working = s.encoder.arena.Size(); s.working <= triflingBytes {
			s.working = 0
		}
	})
	return s.encoder.Encode(text, func(p *Packed) error {
		s.update(func() { s.state = writing })
		defer s.update(func() { s.state = packing })
		return emit(p)
	})
}

func (s *Share) startTurn(textBytes int, room int64) {
	e := s.encoder
	ample := ampleFactor*int64(textBytes) + int64(min(e.Threads, MaxWorkers)+1)*packerBytesAt(e.Level)
	defer queue()()
	o := s.await(room, ample)
	left := room - o.held - o.working
	if s.wasCramped {
		e.Reset() // What did not fit then may fit now.
	}
	e.Room = left
	s.wasCramped = left < min(room, ample)
	if s.wasCramped {
		e.Room = max(left-room/garbageParts, min(room, leastSharedRoom))
		e.cramps.textBytes = int(e.Room / usualFactor)
	}
	s.working = max(s.working, min(e.Room, ample))
	s.state = packing
	s.publish()
}

// heldBytes returns the most that the text and the stripe take between turns.
func (p *PackingPlan) heldBytes() int64 {
	return p.bufferBytes() + int64(p.StripeBytes)*p.stripeFactor/100
}

// beside shrinks the plan to what is fair beside the others. A third of the room is
// shared out evenly. Those that came first may have more until their next segment, and so the rest stop at a half.
func (s *Share) beside(o others) PackingPlan {
	p := s.alone
	fair := min(p.room/3/int64(o.holders+1), p.room/2-o.held)
	if o.holders == 0 || p.heldBytes() <= fair {
		return p
	}
	p.ReadAhead = false
	wanted := p.heldBytes()
	shrink := func(size int) int {
		return min(size, max(leastSharedText, int(int64(size)*max(fair, 0)/wanted)>>20<<20))
	}
	p.TextBytes = shrink(p.TextBytes)
	p.StripeBytes = shrink(p.StripeBytes)
	return p
}
