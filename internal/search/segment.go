package search

import (
	"errors"
	"io"
	"slices"

	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/segment/literal"
	"github.com/mdz/mdz/internal/segment/method"
)

// workers holds what the goroutines of a search keep between segments.
type workers struct {
	matchers []*match.Matcher
	scans    [][]scan // by slot
}

// A sieved is a segment and what the search knows of its blocks, or the error that came in its place.
type sieved struct {
	*segment.Segment
	sieve method.Sieve
	err   error
}

// Stream searches every segment of the source.
func (s *Searcher) Stream(source *segment.Source) error {
	// The next segment is sieved while the last one's lines are reported, so it needs a matcher of its own.
	matcher := s.query.Pattern.NewMatcher()
	pull := func() (next sieved) {
		next.Segment, next.err = source.Next()
		if next.err == nil {
			next.sieve = s.query.sieve(next.Segment, matcher)
		}
		return next
	}
	current := pull()
	for current.err == nil {
		var err error
		var next sieved
		search := func() { err = s.segment(current.Segment, current.sieve, 0, len(current.Blocks)) }
		// In a file, the next vocabulary is loaded meanwhile. That takes memory, so not if there is little to overlap with.
		overlap := source.Seekable() && !current.sieve.None
		if overlap {
			parallel.Do(current.Workers(), search, func() { next = pull() })
		} else {
			search()
		}
		if err != nil {
			return err
		}
		current.Release()
		if !overlap {
			next = pull()
		}
		current = next
	}
	if errors.Is(current.err, io.EOF) {
		return nil
	}
	return current.err
}

// Blocks searches some blocks of a segment.
func (s *Searcher) Blocks(u *segment.Segment, from, to int) error {
	return s.segment(u, s.query.sieve(u, s.matcher), from, to)
}

// sieve asks the segment's method which blocks may hold a line that the search must see.
func (q *Query) sieve(u *segment.Segment, m *match.Matcher) method.Sieve {
	needs := m.Needs()
	if needs == nil || q.Invert || q.Before > 0 || q.After > 0 {
		return method.Sieve{}
	}
	if q.DetectBinary && u.Model.MayHold(0) {
		nul := literal.Need{literal.Choice{literal.Literal{0}}}
		needs.Any = append(slices.Clip(needs.Any), nul)
	}
	return u.Model.Sieve(needs)
}

func (s *Searcher) segment(u *segment.Segment, sieve method.Sieve, from, to int) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	if !s.transcoder.decided && (u.Before.Bytes > 0 || from > 0) && len(s.transcoder.start) == 0 {
		s.transcoder.decided = true
	}
	feed := func(e segment.Excerpt) error { return s.feed(e.Text) }
	mayBeUTF16 := u.Model.MayHold(0xff) || u.Model.MayHold(0xfe)
	if !s.transcoder.decided && mayBeUTF16 {
		// The first block tells. Workers must not see it before that.
		if err := u.Deliver(from, from+1, feed); err != nil {
			return err
		}
		if from+1 == to {
			return nil
		}
		return s.segment(u, sieve, from+1, to)
	}
	if s.transcoder.writer != nil || len(s.transcoder.start) > 0 {
		return u.Deliver(from, to, feed)
	}

	task := s.parallelTask(u, from, to)
	crosses := func(i int) bool {
		return u.Blocks[i].Text.Open || u.Before.Then(u.Blocks[i].Before).Open
	}
	s.NotUTF8 = s.NotUTF8 || sieve.NotUTF8
	if sieve.None {
		// No match lies within a block, so only the blocks that share a line need be read.
		for task.From < task.To && !crosses(task.From) {
			task.From++
		}
		for task.From < task.To && !crosses(task.To-1) {
			task.To--
		}
		if task.From == task.To {
			return nil
		}
	}
	if sieve.None || sieve.Passes != nil {
		task.Wanted = func(worker, i int, packed []byte) bool {
			return crosses(i) || !sieve.None && sieve.Passes(worker, packed)
		}
	}
	return u.Run(task)
}

func (s *Searcher) parallelTask(u *segment.Segment, from, to int) segment.Task {
	w := &s.workers
	if w.matchers == nil {
		w.matchers, w.scans = make([]*match.Matcher, u.Workers()), make([][]scan, u.Slots())
	}
	return segment.Task{
		From: from, To: to,
		Process: func(worker, slot int, excerpts []segment.Excerpt) {
			for i, e := range excerpts {
				if w.matchers[worker] == nil {
					w.matchers[worker] = s.query.Pattern.NewMatcher()
				}
				if i == len(w.scans[slot]) {
					w.scans[slot] = append(w.scans[slot], scan{})
				}
				s.scanText(w.matchers[worker], e.Text, &w.scans[slot][i])
			}
		},
		Deliver: func(slot int, excerpts []segment.Excerpt) error {
			for i, e := range excerpts {
				s.noteEarlyNUL(e.Before, &w.scans[slot][i])
			}
			for i, e := range excerpts {
				if err := s.accept(e.Text, e.Before, &w.scans[slot][i]); err != nil {
					return err
				}
			}
			return s.ctx.Err()
		},
	}
}
