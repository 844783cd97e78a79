// Package tagged finds the lines of a block that may hold a match, and writes only those.
//
// Each token of the vocabulary gets a tag, which says what clauses of the search it meets and whether it
// ends a line. Tags go through phrases and copies in place of the tokens, and numbers are judged by
// their values. A line is written if its tags meet every clause between them.
package tagged

import (
	"bytes"
	"sync/atomic"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/copies"
	"github.com/mdz/mdz/internal/words/lookup"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/vocab"
)

// A tag has the bits that package kernel names, vocab.MarkBit, a bit for each clause, and at the bottom the index of its token
// or the position of its mark. Its size is 0 if the text is too long for that or has several newlines.
const (
	// MaxClauses is how many clauses a tag has room for.
	MaxClauses  = 4
	clauseShift = kernel.TagSizeShift + 4
	indexMask   = vocab.MaxEntries - 1
)

// A Model is what a segment's blocks are read with. Its vocabulary has marks.
type Model struct {
	Vocabulary *vocab.Vocabulary
	// Each of these is nil if the segment has none.
	Copies  *copies.Decoder
	Numbers *number.Decoder
	Arena   *arena.Arena
}

// A Finder serves one search in one segment. It is safe for concurrent use.
type Finder struct {
	Model
	tokens []vocab.List
	// table gives the tags of each rank.
	table *vocab.Table
	// required has the bits of all the clauses, as they are in a tag.
	required uint32
	// held has, by the size in a tag, the bits of the clauses that it is long enough to meet by itself.
	held       [kernel.SlotText + 1]uint32
	firstField uint32
	// judges is by clause, and judged has the bits of those that have one, since a number can meet them.
	judges [MaxClauses]*number.Judge
	judged uint32
	detail method.Detail
	// These are by field: what measures its numbers, and with LiteralsAlone what stands in for them.
	rulers []number.Ruler
	blanks []kernel.Slot
	// losses counts the blocks that would have been unpacked sooner, less some that would not.
	losses atomic.Int32
}

// NewFinder takes from one to MaxClauses clauses, of which the first is thought to be met least often.
// With LiteralsAlone, no number may be a part of a literal.
func NewFinder(m Model, clauses []lookup.Clause, detail method.Detail) (*Finder, error) {
	f := &Finder{Model: m, detail: detail}
	var err error
	if f.tokens, err = m.Vocabulary.AllTokens(); err != nil {
		return nil, err
	}
	tags := arena.Dirty[uint32](m.Arena, m.Vocabulary.Marks+m.Vocabulary.Tokens)
	f.tagMarks(tags[:m.Vocabulary.Marks])
	for i := range f.tokens {
		tagTokens(&f.tokens[i], i*vocab.ListTokens, tags[m.Vocabulary.Marks+i*vocab.ListTokens:])
	}
	for i, c := range clauses {
		f.addClause(i, c, tags)
	}
	f.table, err = m.Vocabulary.PartsTable(tags)
	return f, err
}

func (f *Finder) numberFields() []number.Field {
	if f.Numbers == nil {
		return nil
	}
	return f.Numbers.Fields()
}

func (f *Finder) tagMarks(tags []uint32) {
	for position := range tags {
		tags[position] = vocab.MarkBit | uint32(position)
	}
	f.firstField = uint32(len(tags) - len(f.numberFields()))
	for i, field := range f.numberFields() {
		tags[int(f.firstField)+i] |= uint32(field.Flags()) << kernel.TagFlagsShift
		f.rulers = append(f.rulers, field.NewRuler())
		if f.detail == method.LiteralsAlone {
			f.blanks = append(f.blanks, kernel.Slot{})
			f.Numbers.Write([]uint32{uint32(i)}, []uint64{0}, f.blanks[i:])
		}
	}
}

func tagTokens(list *vocab.List, first int, tags []uint32) {
	for i, flags := range list.Flags {
		size := list.Starts[i+1] - list.Starts[i]
		if size > kernel.SlotText {
			size = 0
		}
		tags[i] = uint32(first+i) | size<<kernel.TagSizeShift | uint32(flags)<<kernel.TagFlagsShift
	}
	for at, i := 0, 0; ; at++ {
		skipped := bytes.IndexByte(list.Text[at:], '\n')
		if skipped < 0 {
			return
		}
		at += skipped
		i = list.TokenAt(at, i)
		if tags[i]&kernel.TagNewline != 0 {
			tags[i] &^= kernel.TagSize
		}
		tags[i] |= kernel.TagNewline
	}
}

func (f *Finder) addClause(i int, c lookup.Clause, tags []uint32) {
	bit := uint32(1) << (clauseShift + i)
	f.required |= bit
	for size := range f.held {
		if size == 0 || size >= c.Size {
			f.held[size] |= bit
		}
	}
	for _, position := range c.Tokens {
		tags[position] |= bit
	}
	if len(c.Numbers) > 0 {
		f.judged |= bit
		f.judges[i] = number.NewJudge(len(f.numberFields()))
	}
	for _, n := range c.Numbers {
		f.judges[i].Add(n.Field, n.Test)
	}
}

// text returns the text of a tag that is no mark.
func (f *Finder) text(tag uint32) []byte {
	index := tag & indexMask
	return f.tokens[index/vocab.ListTokens].Token(int(index % vocab.ListTokens))
}
