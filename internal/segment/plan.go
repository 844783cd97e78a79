package segment

import (
	"io"
	"slices"
	"sort"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/index"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
)

// A Wish says which lines of a text a search must see.
type Wish struct {
	// Query describes the lines that the search can select. It is nil if they may be any.
	Query *index.Query
	// Before and After are the lines of context around those.
	Before, After int
	// FirstNUL also asks for the first line that holds a NUL.
	FirstNUL bool
	// The search covers the text from From and before To, which is 0 for no bound.
	From, To int64
}

// A Plan lists the runs of whole lines that a search must see, as the file's indexes tell.
// It is safe for concurrent use. A nil Plan asks for everything.
type Plan struct {
	// NotUTF8 says that some of the text that is left out is not UTF-8.
	NotUTF8 bool

	sections *container.Reader
	segments []container.IndexEntry
	runs     []textRun
}

type textRun struct{ from, to int64 }

// A piece is a group of an index, or a whole segment of which no index speaks.
type piece struct {
	text    container.Extent
	wanted  bool
	notUTF8 bool
}

// NewPlan consults the indexes of a seekable file, whose segments are those that sections.Index lists. It reads
// no segment's head. It returns nil if nothing can be left out, and so for a text that may be UTF-16.
func NewPlan(sections *container.Reader, segments []container.IndexEntry, wish Wish) *Plan {
	if wish.Query == nil {
		return nil
	}
	pieces, spares := findPieces(sections, segments, wish)
	if !spares || mayBeUTF16(sections, segments[0]) {
		return nil
	}
	// A line that goes on in the next segment is in neither index as a whole.
	for i := 1; i < len(pieces); i++ {
		if pieces[i-1].text.Open {
			pieces[i-1].wanted = true
			pieces[i].wanted = true
		}
	}
	addContext(pieces, wish.After)
	slices.Reverse(pieces)
	addContext(pieces, wish.Before)
	slices.Reverse(pieces)

	p := &Plan{sections: sections, segments: segments}
	var at int64
	for _, piece := range pieces {
		if piece.wanted {
			p.runs = append(p.runs, textRun{at, at + piece.text.Bytes})
		} else if piece.notUTF8 {
			p.NotUTF8 = true
		}
		at += piece.text.Bytes
	}
	return p
}

// findPieces cuts all the text in pieces, and wants those that may hold a wished line. It reports whether an index ruled any out.
func findPieces(sections *container.Reader, segments []container.IndexEntry, wish Wish) (pieces []piece, spares bool) {
	finder := wish.Query.NewFinder()
	searched := func(at, size int64) bool { return at+size > wish.From && (wish.To == 0 || at < wish.To) }
	seekingNUL := wish.FirstNUL
	var at int64
	for _, entry := range segments {
		var x *index.Index
		if searched(at, entry.Text.Bytes) {
			x = openIndex(sections, entry)
		}
		if x == nil {
			pieces = append(pieces, piece{text: entry.Text, wanted: true})
			at += entry.Text.Bytes
			continue
		}
		found := finder.Find(x)
		for i := range x.Groups {
			g := &x.Groups[i]
			// A group that the search covers only in part may have its NUL or its stray byte in the other part.
			isWhole := at >= wish.From && (wish.To == 0 || at+g.Bytes <= wish.To)
			wanted := found.Has(i) || seekingNUL && g.HasNUL || g.NotUTF8 && !isWhole
			pieces = append(pieces, piece{text: extentOf(g), wanted: wanted, notUTF8: g.NotUTF8})
			if g.HasNUL && isWhole {
				seekingNUL = false
			}
			spares = spares || !wanted
			at += g.Bytes
		}
	}
	return pieces, spares
}

// addContext also wants the pieces that hold the given number of lines after each wanted one.
func addContext(pieces []piece, lines int) {
	var owed int64
	for i := range pieces {
		if pieces[i].wanted {
			owed = int64(lines)
		} else if owed > 0 {
			pieces[i].wanted = true
			owed -= pieces[i].text.Newlines
		}
	}
}

// mayBeUTF16 asks the first segment's index, or else its first block. An index knows only the bytes, not what they would become.
func mayBeUTF16(sections *container.Reader, first container.IndexEntry) bool {
	if x := openIndex(sections, first); x != nil {
		return x.MayBeUTF16
	}
	s, err := NewLoader(Options{Threads: 1, Demand: method.Little}).Load(func(a *arena.Arena) (*container.Segment, error) {
		return sections.At(a, first, container.Extent{})
	})
	if err != nil {
		return true
	}
	defer s.Release()
	may := true
	err = s.Deliver(0, 1, func(e Excerpt) error {
		may = index.StartsMark(e.Text[0])
		return nil
	})
	return may || err != nil
}

// Touches reports whether the search must see any of the text from from and before to.
func (p *Plan) Touches(from, to int64) bool {
	if p == nil {
		return true
	}
	i := sort.Search(len(p.runs), func(i int) bool { return p.runs[i].to > from })
	return i < len(p.runs) && p.runs[i].from < to
}

// Wants reports whether the search must see a block. One that it need not see shares no line with one that it must.
func (p *Plan) Wants(s *container.Segment, block int) bool {
	b := &s.Blocks[block]
	from := s.Before.Bytes + b.Before.Bytes
	return p.Touches(from, from+b.Text.Bytes)
}

// LeavesLittle reports whether unpacking what the plan wants of a segment is quicker than asking its method for a sieve.
func (p *Plan) LeavesLittle(s *container.Segment) bool {
	// Making a sieve reads the model, and takes about as long as unpacking this many times its size.
	const textPerModelByte = 12
	var left int64
	for i := range s.Blocks {
		if p.Wants(s, i) {
			left += s.Blocks[i].Text.Bytes
		}
	}
	return left < s.Text().Bytes && left <= textPerModelByte*int64(len(s.Model))
}

// Heads gives the heads of just the segments that the plan touches. The plan is not nil.
func (p *Plan) Heads() Heads { return &plannedHeads{plan: p, rest: p.segments} }

type plannedHeads struct {
	plan *Plan
	rest []container.IndexEntry
	// before is the text before the rest.
	before container.Extent
}

func (h *plannedHeads) Seekable() bool { return true }

func (h *plannedHeads) Next(a *arena.Arena) (*container.Segment, error) {
	for len(h.rest) > 0 {
		entry := h.rest[0]
		before := h.before
		h.rest = h.rest[1:]
		h.before = before.Then(entry.Text)
		if h.plan.Touches(before.Bytes, h.before.Bytes) {
			return h.plan.sections.At(a, entry, before)
		}
	}
	return nil, io.EOF
}
