package search

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/unpack"
	"github.com/mdz/mdz/internal/words/codeword"
)

const (
	// Up to fewCodewords are looked for in the packed bits. For more, decoding the ranks is quicker.
	fewCodewords    = 24
	commonCodewords = 4
)

// A filter tells from the vocabulary which blocks of a segment may hold a match.
type filter struct {
	// applies is false if every block must be expanded.
	applies bool
	// holds tests a block. It is nil if no block can pass.
	holds   func(packed []byte, scratch *segment.Scratch) bool
	notUTF8 bool
}

func (f filter) sparesAll() bool { return f.applies && f.holds == nil }

func (q *Query) newFilter(u *unpack.Unpacker, m *match.Matcher) filter {
	v := u.Vocabulary
	if v == nil || q.Invert || q.Before > 0 || q.After > 0 {
		return filter{}
	}
	tokens, ok := m.Tokens(v)
	if !ok {
		return filter{}
	}
	if q.DetectBinary && bytes.IndexByte(v.Text(), 0) >= 0 {
		for i := range v.Tokens {
			if bytes.IndexByte(v.Token(i), 0) >= 0 {
				tokens = append(tokens, i)
			}
		}
	}
	f := filter{applies: true, notUTF8: q.Pattern.NonASCII && !utf8.Valid(v.Text())}
	if len(tokens) == 0 {
		return f
	}
	if u.Finish() != nil {
		return filter{} // The attempt to expand will report it.
	}
	ranks, marks := v.Mark(tokens)
	if len(ranks) <= fewCodewords {
		finder := codeword.NewFinder(u.Code, ranks)
		f.holds = func(packed []byte, _ *segment.Scratch) bool { return finder.In(packed) }
		u.ExpectFewBlocks()
		return f
	}
	// A common word is found at once in the bits, which spares decoding its block twice.
	common := codeword.NewFinder(u.Code, ranks[:commonCodewords])
	f.holds = func(packed []byte, scratch *segment.Scratch) bool {
		if common.In(packed) {
			return true
		}
		ranks, ok := u.Ranks(packed, scratch)
		return !ok || slices.ContainsFunc(ranks, func(rank uint32) bool { return marks[rank] != 0 })
	}
	return f
}
