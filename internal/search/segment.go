package search

import (
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/search/plan"
	"github.com/mdz/mdz/internal/segment"
)

// Packed searches the text of a compressed file from from and before to, which is 0 for no bound.
func (s *Searcher) Packed(file plan.File, from, to int64) error {
	needs := s.query.Needs()
	needs.From = from
	needs.To = to
	needs.FirstNUL = s.query.DetectBinary && (s.report != nil || s.query.SkipBinary)
	switch q := &s.query; {
	case q.hasContext():
		needs.Detail = method.WholeBlocks
	case s.report == nil && q.isWhole() && !q.HasTests() && needs.Literals != nil && needs.Literals.Complete:
		needs.Detail = method.LiteralsAlone
	case (q.NoPlaces || s.report == nil) && q.isWhole():
		needs.Detail = method.LinesAlone
	default:
		needs.Detail = method.LinesInPlace
	}
	s.file = file
	s.plan = plan.New(s.ctx, file, needs)
	defer s.neighbours.release(0)
	return s.plan.Run(s.ctx, visitor{s})
}

// A visitor is a Searcher as the driver of a plan sees it.
type visitor struct{ *Searcher }

func (s visitor) Visit(u *plan.Segment) error {
	s.neighbours.segments = append(s.neighbours.segments, u)
	if err := s.searchBlocks(u); err != nil {
		return err
	}
	return s.dropNeighbours()
}

func (s visitor) Lose(e segment.Excerpt) error {
	s.neighbours.release(0)
	return s.feedExcerpt(e)
}

func (s *Searcher) searchBlocks(u *plan.Segment) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	from := 0
	if s.mustOpen(u) {
		from = u.BlockAt(BinaryWindow-1) + 1
		if err := u.Each(0, from, s.feedExcerpt); err != nil {
			return err
		}
	}
	if s.readsInOrder() {
		return u.Each(from, len(u.Blocks), s.feedExcerpt)
	}
	s.transcoder.decided = true
	// A stream cannot be surveyed afterwards, so nothing of it is spared until it has shown a JSON object.
	for ; s.seeksObject() && s.file.Segments == nil && from < len(u.Blocks); from++ {
		if err := u.Each(from, from+1, s.scanAndAccept); err != nil {
			return err
		}
	}

	if missing := u.Slots() - len(s.scans); missing > 0 {
		s.scans = append(s.scans, make([][]scan, missing)...)
	}
	task := u.Task(from)
	task.Process = s.scanBatch
	task.Deliver = s.acceptBatch
	s.neighbours.busy = u
	err := u.Run(task)
	s.neighbours.idle()
	if err != nil {
		return err
	}
	return s.supplyAfter(u.BlockStart(len(u.Blocks)))
}

// readsInOrder reports whether all text must go through feed, since its lines are not the stored ones.
func (s *Searcher) readsInOrder() bool { return !s.query.readsStoredLines() || s.transcoder.isInUse() }

// mustOpen tells whether the start of the text may change how all of it is read, by
// a byte-order mark or an early NUL. It is then searched before workers see the rest.
func (s *Searcher) mustOpen(u *plan.Segment) bool {
	if u.Before.Bytes > 0 || !s.plan.Touches(0, BinaryWindow) {
		return false
	}
	mayHaveMark := !s.transcoder.decided && u.IsPlanned(0) && (u.Model.MayHold(0xff) || u.Model.MayHold(0xfe))
	return mayHaveMark || u.MayHoldFirstNUL()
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
