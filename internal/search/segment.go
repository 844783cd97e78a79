package search

import (
	"bytes"
	"errors"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/unpack"
)

// workers holds what the goroutines of a search keep between segments.
type workers struct {
	matchers []*match.Matcher
	scans    [][]scan // by slot
}

// Stream searches every segment. Load must read the next one into an unpacker, or return io.EOF.
func (s *Searcher) Stream(sections *container.Reader, newUnpacker func() *unpack.Unpacker, load func(*unpack.Unpacker) error) error {
	type stage struct {
		arena    arena.Arena
		unpacker *unpack.Unpacker
		filter   filter
		err      error
	}
	matcher := s.query.Pattern.NewMatcher()
	prepare := func(next *stage) {
		if next.unpacker == nil {
			next.unpacker = newUnpacker()
			next.unpacker.TokensFirst = true
		}
		sections.Arena = &next.arena
		if next.err = load(next.unpacker); next.err == nil {
			next.filter = s.query.newFilter(next.unpacker, matcher)
		}
	}
	current, next := new(stage), new(stage)
	for prepare(current); current.err == nil; {
		var err error
		search := func() { err = s.segment(current.unpacker, current.filter, 0, len(current.unpacker.Segment.Blocks)) }
		// In a file, the next vocabulary is loaded meanwhile. That takes memory, so not if there is little to overlap with.
		if sections.Seekable() && !current.filter.sparesAll() {
			parallel.Do(current.unpacker.Workers(), search, func() { prepare(next) })
			current, next = next, current
		} else if search(); err == nil {
			prepare(current)
		}
		if err != nil {
			return err
		}
	}
	if errors.Is(current.err, io.EOF) {
		return nil
	}
	return current.err
}

// Blocks searches some blocks of the segment that u is loaded with.
func (s *Searcher) Blocks(u *unpack.Unpacker, from, to int) error {
	return s.segment(u, s.query.newFilter(u, s.matcher), from, to)
}

func (s *Searcher) segment(u *unpack.Unpacker, f filter, from, to int) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	if !s.transcoder.decided && (u.Segment.Before.Bytes > 0 || from > 0) && len(s.transcoder.start) == 0 {
		s.transcoder.decided = true
	}
	feed := func(e unpack.Excerpt) error { return s.feed(e.Text) }
	if !s.transcoder.decided && mayBeUTF16(u) {
		// The first block tells. Workers must not see it before that.
		if err := u.Text(from, from+1, feed); err != nil {
			return err
		}
		if from++; from == to {
			return nil
		}
		return s.segment(u, f, from, to)
	}
	if s.transcoder.writer != nil || len(s.transcoder.start) > 0 {
		return u.Text(from, to, feed)
	}

	task := s.parallelTask(u, from, to)
	crosses := func(i int) bool {
		return u.Segment.Blocks[i].Text.Open || u.Segment.Before.Then(u.Segment.Blocks[i].Before).Open
	}
	s.NotUTF8 = s.NotUTF8 || f.notUTF8
	if f.sparesAll() {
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
	if f.applies {
		task.Wanted = func(i int, packed []byte, scratch *segment.Scratch) bool {
			return crosses(i) || f.holds != nil && f.holds(packed, scratch)
		}
	}
	return u.Run(task)
}

func mayBeUTF16(u *unpack.Unpacker) bool {
	return u.Vocabulary == nil || bytes.IndexByte(u.Vocabulary.Text(), 0xff) >= 0 || bytes.IndexByte(u.Vocabulary.Text(), 0xfe) >= 0
}

func (s *Searcher) parallelTask(u *unpack.Unpacker, from, to int) unpack.Task {
	w := &s.workers
	if w.matchers == nil {
		w.matchers, w.scans = make([]*match.Matcher, u.Workers()), make([][]scan, u.Slots())
	}
	return unpack.Task{
		From: from, To: to,
		Process: func(worker, slot int, excerpts []unpack.Excerpt) {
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
		Deliver: func(slot int, excerpts []unpack.Excerpt) error {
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
