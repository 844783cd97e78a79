package index

import (
	"math"
	"math/bits"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method/literal"
)

const (
	// With more literals nearly every group passes for one of them.
	maxLiterals = 4096
	// More of a literal would cost reads and tell nothing new.
	maxLiteralLength = 96
)

// A Query is a search's needs in the terms of an index. It is safe for concurrent use.
type Query struct {
	// A line meets one of the needs.
	needs []need
}

// A need is met with all its choices.
type need []choice

// A choice is met with all the grams of one of its literals, or else with an escape of one of its kinds.
type choice struct {
	literals [][]gram
	escapes  escapeSet
}

type gram struct {
	kind kind
	key  uint32
}

// NewQuery returns nil if no index could rule anything out for the needs, which may be nil.
func NewQuery(needs *literal.Needs) *Query {
	if needs == nil || needs.Near != nil || len(needs.Any) == 0 || countLiterals(needs) > maxLiterals {
		return nil
	}
	var s scanner
	q := &Query{}
	for _, choices := range needs.Any {
		var n need
		for _, literals := range choices {
			if c, ok := s.choice(literals, needs.Folded); ok {
				n = append(n, c)
			}
		}
		if len(n) == 0 {
			return nil
		}
		q.needs = append(q.needs, n)
	}
	return q
}

// choice is not ok if one of the literals may be anywhere.
func (s *scanner) choice(literals literal.Choice, folded bool) (c choice, ok bool) {
	for _, l := range literals {
		grams := s.grams(spellLiteral(l[:min(len(l), maxLiteralLength)], folded))
		switch escapes := escapesStarting(l); {
		case len(grams) > 0:
			c.literals = append(c.literals, grams)
		case escapes != 0:
			c.escapes |= escapes
		default:
			return c, false
		}
	}
	return c, true
}

func countLiterals(needs *literal.Needs) (count int) {
	for _, choices := range needs.Any {
		for _, literals := range choices {
			count += len(literals)
		}
	}
	return count
}

func (s *scanner) grams(spelling []byte) (grams []gram) {
	s.load(spelling)
	s.findGrams()
	// Long grams come first, since one of them can rule out every group.
	for k := kinds - 1; k >= 0; k-- {
		for _, start := range s.starts(k) {
			grams = append(grams, gram{k, kernel.GramKey(s.text[start:], gramBytes[k], k.keyBits())})
		}
	}
	return grams
}

// A GroupSet has one bit for each group of an index.
type GroupSet uint64

// Has reports whether a group is in the set.
func (s GroupSet) Has(group int) bool { return s>>group&1 != 0 }

// A Finder looks a query up in one index after another, and keeps its memory between them.
type Finder struct {
	query *Query
	index *Index
	// The pages that have been read of the index lie end to end in stripes.
	stripes []byte
	places  [1 << maxPageBits]struct {
		isRead, isExpected bool
		offset             int32
	}
	buffer []byte
}

// NewFinder returns a Finder for the query.
func (q *Query) NewFinder() *Finder { return &Finder{query: q} }

// Find returns the groups that may hold a line that meets the query. A page that cannot be read
// or fails its checksum rules nothing out.
func (f *Finder) Find(x *Index) (found GroupSet) {
	f.index = x
	f.stripes = f.stripes[:0]
	clear(f.places[:])
	f.expect(firstGrams)
	all := ^GroupSet(0) >> (maxGroups - len(x.Groups))
	for _, n := range f.query.needs {
		left := all &^ found
		for _, c := range n {
			left = f.meeting(c, left)
		}
		found |= left
	}
	return found
}

// meeting returns those among the groups that may hold one of the choice's literals.
func (f *Finder) meeting(c choice, among GroupSet) (found GroupSet) {
	found = among & f.index.withEscapes(c.escapes)
	for _, grams := range c.literals {
		left := among &^ found
		for i := 0; i < len(grams) && left != 0; i++ {
			left = f.holding(grams[i], left)
		}
		found |= left
	}
	return found
}

// holding returns those among the groups that may hold the gram.
func (f *Finder) holding(g gram, among GroupSet) GroupSet {
	page, ok := f.page(f.index.pageOf(g))
	switch {
	case !ok || g.kind == longGram && f.index.whole.mayHold(page, g.key):
		return among
	case g.kind == longGram:
		return among & f.index.unindexed
	}
	for rest := among; rest != 0; rest &= rest - 1 {
		group := bits.TrailingZeros64(uint64(rest))
		if !f.index.Groups[group].filters[g.kind].mayHold(page, g.key) {
			among &^= 1 << group
		}
	}
	return among
}

func (x *Index) pageOf(g gram) int { return int(g.key >> (g.kind.keyBits() - x.pageBits)) }

func (f *Finder) page(number int) (stripes []byte, ok bool) {
	place := &f.places[number]
	if !place.isRead {
		if !place.isExpected {
			f.expect(math.MaxInt)
		}
		var err error
		if f.buffer, err = f.index.readPage(number, f.buffer); err != nil {
			return nil, false
		}
		place.isRead = true
		place.offset = int32(len(f.stripes))
		f.stripes = append(f.stripes, f.buffer...)
	}
	return f.stripes[place.offset:], true
}
