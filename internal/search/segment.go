package search

import (
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/segment"
)

// A sieved is a segment, and what its method says of its blocks.
type sieved struct {
	*segment.Segment
	// lines passes the blocks that may hold a selected line, and nuls those that may hold a NUL.
	// They are apart because only the first NUL matters.
	lines, nuls method.Sieve
}

var needsNUL = &literal.Needs{Any: []literal.Need{{literal.Choice{literal.Literal{0}}}}}

// sieve is safe for concurrent use.
func (s *Searcher) sieve(u *segment.Segment) sieved {
	if s.plan.LeavesLittle(u.Segment) {
		return sieved{Segment: u}
	}
	v := sieved{Segment: u, nuls: method.Sieve{None: true}}
	if s.seeksNUL.Load() && u.Model.MayHold(0) {
		v.nuls = u.Model.Sieve(needsNUL, false)
	}
	needs := s.query.Needs()
	if needs == nil {
		return v
	}
	// Looking up a long list of words takes longer than reading a short text.
	const shortList, textForEach = 64, 1 << 10
	if len(needs.Any) > shortList && u.Text().Bytes < textForEach*int64(len(needs.Any)) {
		return v
	}
	lines := u.Model.Sieve(needs, !s.needsNoPlaces())
	if !passesAll(lines) && s.query.hasContext() && (u.SegmentsAtOnce() <= maxNeighbours || !u.AllowAnyOrder()) {
		return v // Lines of context could not be fetched.
	}
	v.lines = lines
	return v
}

func passesAll(sieve method.Sieve) bool { return !sieve.None && sieve.Passes == nil }

func passes(sieve method.Sieve, worker int, packed []byte) bool {
	return !sieve.None && (sieve.Passes == nil || sieve.Passes(worker, packed))
}

// blockStart returns the offset in the whole text at which a block starts, or the segment ends.
func blockStart(u *segment.Segment, i int) int64 {
	if i == len(u.Blocks) {
		return u.Before.Bytes + u.Text().Bytes
	}
	return u.Before.Bytes + u.Blocks[i].Before.Bytes
}

// sharesLine reports whether a line crosses either end of a block. No sieve can judge that line.
func sharesLine(u *segment.Segment, i int) bool {
	return u.Blocks[i].Text.Open || u.Before.Then(u.Blocks[i].Before).Open
}

func (s *Searcher) blocks(u sieved, from, to int) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	feed := func(e segment.Excerpt) error { return s.feed(e.Text) }
	if s.mustOpen(u, from) {
		opening := min(to, u.BlockAt(BinaryWindow-1)+1)
		if err := u.Deliver(from, opening, feed); err != nil {
			return err
		}
		from = opening
	}
	if s.readsInOrder() {
		return u.Deliver(from, to, feed)
	}
	s.transcoder.decided = true
	s.outcome.NotUTF8 = s.outcome.NotUTF8 || u.lines.NotUTF8

	s.neighbours.busy = u.Segment
	err := u.Run(s.task(u, from, to))
	s.neighbours.idle()
	if err != nil {
		return err
	}
	return s.supplyAfter(blockStart(u.Segment, to))
}

// readsInOrder reports whether all text must go through feed, since its lines are not the stored ones.
func (s *Searcher) readsInOrder() bool { return !s.query.readsStoredLines() || s.transcoder.isInUse() }

// mustOpen tells whether the start of the text may change how all of it is read, by
// a byte-order mark or an early NUL. It is then searched before workers see the rest.
func (s *Searcher) mustOpen(u sieved, from int) bool {
	if blockStart(u.Segment, from) > 0 || !s.plan.Touches(0, BinaryWindow) {
		return false
	}
	return s.seeksNUL.Load() && !u.nuls.None || !s.transcoder.decided && (u.Model.MayHold(0xff) || u.Model.MayHold(0xfe))
}

// task spares what the plan and the sieves allow.
func (s *Searcher) task(u sieved, from, to int) segment.Task {
	task := segment.Task{From: from, To: to, Process: s.scanBatch, Deliver: s.acceptBatch}
	if missing := u.Slots() - len(s.scans); missing > 0 {
		s.scans = append(s.scans, make([][]scan, missing)...)
	}
	noneInside := u.lines.None && (u.nuls.None || !s.seeksNUL.Load())
	if noneInside || s.plan != nil {
		task.Skips = func(i int) bool {
			return !s.plan.Wants(u.Segment.Segment, i) || noneInside && !sharesLine(u.Segment, i)
		}
		for task.From < task.To && task.Skips(task.From) {
			task.From++
		}
		for task.From < task.To && task.Skips(task.To-1) {
			task.To--
		}
	}
	if !noneInside && !passesAll(u.lines) {
		task.Wanted = func(worker, i int, packed []byte) bool {
			return sharesLine(u.Segment, i) || passes(u.lines, worker, packed) || s.seeksNUL.Load() && passes(u.nuls, worker, packed)
		}
	}
	if u.lines.Lines != nil && u.nuls.None && !s.query.hasContext() {
		task.Abridge = func(worker, i int, packed, out []byte, runs []method.Run) ([]method.Run, bool) {
			// The first line may start with a byte-order mark, and no other must be taken for it.
			if sharesLine(u.Segment, i) || blockStart(u.Segment, i) == 0 {
				return runs, false
			}
			return u.lines.Lines(worker, packed, out, runs)
		}
	}
	return task
}

// needsNoPlaces reports whether the result would be the same if lines that do not match were left out of the text.
func (s *Searcher) needsNoPlaces() bool {
	q := &s.query
	return (q.NoPlaces || s.report == nil) && !q.hasContext() && q.isWhole()
}

func (s *Searcher) scanBatch(_, slot int, excerpts []segment.Excerpt) {
	for i, e := range excerpts {
		if i == len(s.scans[slot]) {
			s.scans[slot] = append(s.scans[slot], scan{})
		}
		s.query.scan(e, &s.scans[slot][i])
	}
}

func (s *Searcher) acceptBatch(slot int, excerpts []segment.Excerpt) error {
	for i, e := range excerpts {
		found := &s.scans[slot][i]
		if err := s.supplyContext(e, found); err != nil {
			return err
		}
		if err := s.accept(e, found); err != nil {
			return err
		}
	}
	return s.ctx.Err()
}
