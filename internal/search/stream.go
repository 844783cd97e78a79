package search

import (
	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment"
)

// Stream searches every segment of the source. The plan may be nil.
func (s *Searcher) Stream(source *segment.Source, plan *segment.Plan) error {
	s.follow(plan)
	defer s.neighbours.release(0)
	// Most files are one small segment, for which other threads are not worth waking.
	const smallBytes = 1 << 20
	for {
		u, err := source.Next()
		if container.IsEnd(err) {
			return nil
		}
		if err != nil {
			return err
		}
		if source.MayOverlap() && (u.Before.Bytes > 0 || u.Text().Bytes > smallBytes) {
			return s.overlap(source, u)
		}
		if err := s.wholeSegment(s.sieve(u)); err != nil {
			return err
		}
	}
}

// overlap goes on from the given segment. Most of a search for something rare is loading
// vocabularies, so later segments are sieved on other threads while one is searched.
func (s *Searcher) overlap(source *segment.Source, first *segment.Segment) error {
	type job struct {
		sieved
		err error
	}
	atOnce := first.SegmentsAtOnce()
	if s.query.hasContext() {
		atOnce = max(1, atOnce-maxNeighbours)
	}
	workers := min(first.Workers(), atOnce)
	jobs := make([]job, min(workers+1, atOnce))
	ended := false
	err := parallel.Pipeline{
		Start: func(slot int) bool {
			j := &jobs[slot]
			*j = job{sieved: sieved{Segment: first}}
			if first == nil && !ended {
				j.Segment, j.err = source.Next()
				ended = j.err != nil
			}
			first = nil
			return j.Segment != nil || j.err != nil && !container.IsEnd(j.err)
		},
		Work: func(_, slot int) {
			if j := &jobs[slot]; j.err == nil {
				j.sieved = s.sieve(j.Segment)
			}
		},
		Deliver: func(slot int) error {
			j := jobs[slot]
			jobs[slot] = job{}
			if j.err != nil {
				return j.err
			}
			return s.wholeSegment(j.sieved)
		},
	}.Run(workers, len(jobs))
	for _, j := range jobs {
		if j.Segment != nil {
			j.Release()
		}
	}
	return err
}

// wholeSegment searches a segment, and sees to its release.
func (s *Searcher) wholeSegment(u sieved) error {
	s.neighbours.segments = append(s.neighbours.segments, u.Segment)
	if err := s.blocks(u, 0, len(u.Blocks)); err != nil {
		return err
	}
	return s.dropNeighbours()
}

// Blocks returns a function that searches some blocks of a segment, and is called for segments in order. The plan may be nil.
func (s *Searcher) Blocks(plan *segment.Plan) func(u *segment.Segment, from, to int) error {
	s.follow(plan)
	return func(u *segment.Segment, from, to int) error {
		// The segment is only lent, so its last lines cannot wait until a match needs them.
		s.neighbours.segments = append(s.neighbours.segments[:0], u)
		if err := s.blocks(s.sieve(u), from, to); err != nil {
			return err
		}
		if s.readsInOrder() {
			return nil
		}
		return s.supplyBefore(blockStart(u, to), int64(s.query.Before))
	}
}

func (s *Searcher) follow(plan *segment.Plan) {
	s.plan = plan
	if plan != nil {
		s.transcoder.decided = true // There is no plan for UTF-16.
		s.outcome.NotUTF8 = plan.NotUTF8 && s.query.Pattern.NonASCII
	}
}

// Wish returns what the search would ask of an index, but for its Query.
func (s *Searcher) Wish() segment.Wish {
	return segment.Wish{Before: s.query.Before, After: s.query.After, FirstNUL: s.seeksNUL.Load()}
}
