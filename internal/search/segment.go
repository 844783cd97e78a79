package search

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/codec"
	"github.com/mdz/mdz/internal/match"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/unpack"
)

// Up to fewCodewords are looked for in the packed bits. For more, decoding the ranks is quicker.
const fewCodewords = 24

// workers holds what the goroutines of a search keep between segments.
type workers struct {
	matchers []*match.Matcher
	scans    [][]scan // by slot
}

// Segment searches some blocks of the segment that u is loaded with.
func (s *Searcher) Segment(u *unpack.Unpacker, from, to int) error {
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
		return s.Segment(u, from, to)
	}
	if s.transcoder.writer != nil || len(s.transcoder.start) > 0 {
		return u.Text(from, to, feed)
	}

	task := s.parallelTask(u, from, to)
	crosses := func(i int) bool {
		return u.Segment.Blocks[i].Text.Open || u.Segment.Before.Then(u.Segment.Blocks[i].Before).Open
	}
	holds, filtered := s.blockFilter(u)
	if filtered && holds == nil {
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
	if filtered {
		task.Wanted = func(i int, packed []byte, scratch *segment.Scratch) bool {
			return crosses(i) || holds != nil && holds(packed, scratch)
		}
	}
	return u.Run(task)
}

func mayBeUTF16(u *unpack.Unpacker) bool {
	return u.Vocabulary == nil || bytes.IndexByte(u.Vocabulary.Text(), 0xff) >= 0 || bytes.IndexByte(u.Vocabulary.Text(), 0xfe) >= 0
}

// blockFilter returns a test for the blocks that may hold a match, which is
// nil if none does. It returns false if every block must be expanded.
func (s *Searcher) blockFilter(u *unpack.Unpacker) (holds func([]byte, *segment.Scratch) bool, filtered bool) {
	q, v := &s.query, u.Vocabulary
	if v == nil || q.Invert || q.Before > 0 || q.After > 0 {
		return nil, false
	}
	tokens, ok := s.matcher.Tokens(v)
	if !ok {
		return nil, false
	}
	s.NotUTF8 = s.NotUTF8 || q.Pattern.NonASCII && !utf8.Valid(v.Text())
	if q.DetectBinary && bytes.IndexByte(v.Text(), 0) >= 0 {
		for i := range v.Tokens {
			if bytes.IndexByte(v.Token(i), 0) >= 0 {
				tokens = append(tokens, i)
			}
		}
	}
	if len(tokens) == 0 {
		return nil, true
	}
	if u.Finish() != nil {
		return nil, false // The attempt to expand will report it.
	}
	ranks, marks := v.Mark(tokens)
	if len(ranks) <= fewCodewords {
		finder := codec.NewFinder(u.Code, ranks)
		return func(packed []byte, _ *segment.Scratch) bool { return finder.In(packed) }, true
	}
	return func(packed []byte, scratch *segment.Scratch) bool {
		ranks, ok := u.Ranks(packed, scratch)
		return !ok || slices.ContainsFunc(ranks, func(rank uint32) bool { return marks[rank] != 0 })
	}, true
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
