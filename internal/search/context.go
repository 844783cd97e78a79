package search

import (
	"slices"

	"github.com/mdz/mdz/internal/search/plan"
	"github.com/mdz/mdz/internal/segment"
)

// A block that a sieve has spared is whole lines, none of them selected. It is fetched after
// all if one of them turns out to be context.

// neighbours holds the segments from which spared blocks can still be fetched.
type neighbours struct {
	// segments ends with the one that is being searched.
	segments []*plan.Segment
	// busy is that one while its task runs. Its twin, loaded when it is first needed, then fetches for it.
	busy, twin *plan.Segment
}

// idle says that the task has ended.
func (n *neighbours) idle() {
	if n.twin != nil {
		n.twin.Release()
	}
	n.busy = nil
	n.twin = nil
}

// release lets all but the last few segments go.
func (n *neighbours) release(kept int) {
	gone := len(n.segments) - kept
	for _, u := range n.segments[:gone] {
		u.Release()
	}
	n.segments = slices.Delete(n.segments, 0, gone)
}

func (s *Searcher) fetch(u *plan.Segment, from, to int) (err error) {
	n := &s.neighbours
	if u == n.busy {
		if n.twin == nil {
			if n.twin, err = u.Twin(); err != nil {
				return err
			}
		}
		u = n.twin
	}
	return u.Each(from, to, s.scanAndAccept)
}

// supplyContext fetches what is needed of the blocks that were spared just before an excerpt.
func (s *Searcher) supplyContext(e segment.Excerpt, found *scan) error {
	if !s.query.hasContext() || e.Before.Bytes == s.joiner.seen {
		return nil
	}
	if err := s.supplyAfter(e.Before.Bytes); err != nil || e.Loss != nil {
		return err
	}
	// The excerpt has some of the lines that precede its first selected one, or any later one.
	own := e.Text
	for start := range found.hits.each {
		own = own[:found.start+found.heirBytes+start]
		break
	}
	if found.heirs.count > 0 {
		own = own[:found.start]
	}
	return s.supplyBefore(e.Before.Bytes, int64(s.query.Before)-s.query.countLines(own))
}

// supplyAfter fetches the lines that are owed to the last selected one, from the blocks before end.
func (s *Searcher) supplyAfter(end int64) error {
	u := s.neighbours.segments[len(s.neighbours.segments)-1]
	for s.reporter.owed > 0 && s.joiner.seen >= u.Before.Bytes && s.joiner.seen < end {
		i := u.BlockAt(s.joiner.seen - u.Before.Bytes)
		if err := s.fetch(u, i, i+1); err != nil {
			return err
		}
	}
	return nil
}

// supplyBefore fetches the last lines of the spared blocks that reach up to end.
func (s *Searcher) supplyBefore(end, lines int64) error {
	return s.supplyFrom(s.neighbours.segments, end, lines)
}

// supplyFrom counts blocks back from end. It stops where the plan does, which has all the context that a match can need.
func (s *Searcher) supplyFrom(segments []*plan.Segment, end, lines int64) error {
	if lines <= 0 || len(segments) == 0 {
		return nil
	}
	earlier, u := segments[:len(segments)-1], segments[len(segments)-1]
	if end > u.BlockStart(len(u.Blocks)) {
		return nil
	}
	to := 0
	if end > u.Before.Bytes {
		to = u.BlockAt(end-1-u.Before.Bytes) + 1
	}
	from := to
	for from > 0 && lines > 0 && u.BlockStart(from) > s.joiner.seen && u.IsPlanned(from-1) {
		from--
		lines -= u.Blocks[from].Text.Newlines
	}
	if from == 0 {
		if err := s.supplyFrom(earlier, u.Before.Bytes, lines); err != nil {
			return err
		}
	}
	if from == to {
		return nil
	}
	return s.fetch(u, from, to)
}

// dropNeighbours follows the search of a segment, and keeps at most that one. If it has too
// few lines to precede a match in the next, those of the one before are fetched now.
func (s *Searcher) dropNeighbours() error {
	n := &s.neighbours
	earlier, last := n.segments[:len(n.segments)-1], n.segments[len(n.segments)-1]
	if s.query.Before == 0 || s.readsInOrder() || s.joiner.seen == last.BlockStart(len(last.Blocks)) {
		n.release(0)
		return nil
	}
	err := s.supplyFrom(earlier, last.Before.Bytes, int64(s.query.Before)-last.Text().Newlines)
	n.release(1)
	return err
}
