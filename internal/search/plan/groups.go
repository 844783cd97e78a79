package plan

import (
	"context"
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/index"
	"github.com/mdz/mdz/internal/input/stamp"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment"
)

// A rule returns the groups of an indexed segment that may hold a selected line.
type rule func(entry container.IndexEntry, x *index.Index) index.GroupSet

// rules lists the ways to rule groups out. Each returns nil for needs that it cannot serve.
var rules = [...]func(*Plan) rule{
	ruleByGrams,
}

func ruleByGrams(p *Plan) rule {
	if p.needs.Grams == nil {
		return nil
	}
	finder := p.needs.Grams.NewFinder()
	return func(_ container.IndexEntry, x *index.Index) index.GroupSet { return finder.Find(x) }
}

// A piece is a group of an index, or a whole segment of which no index speaks.
type piece struct {
	text            container.Extent
	wanted          bool
	indexed         bool
	hasNUL, notUTF8 bool
	// times is set for a search with a window, if they are recorded.
	times *stamp.Summary
}

func (p *Plan) consultIndexes(ctx context.Context) {
	serving := p.newRules()
	if len(serving) == 0 && p.needs.Window == nil || len(p.file.Segments) == 0 {
		return
	}
	pieces := p.judgeGroups(ctx, serving)
	if p.needs.Window != nil {
		p.applyWindow(pieces)
	}
	// An index knows only the bytes, not what they would become.
	if !slices.ContainsFunc(pieces, func(c piece) bool { return !c.wanted }) || p.mayBeUTF16() {
		return
	}
	p.addBinary(pieces)
	addSharedLines(pieces)
	addContext(pieces, p.needs.After)
	slices.Reverse(pieces)
	addContext(pieces, p.needs.Before)
	slices.Reverse(pieces)
	p.keep(pieces)
}

// newRules returns those that can serve, for one goroutine.
func (p *Plan) newRules() (serving []rule) {
	for _, newRule := range rules {
		if r := newRule(p); r != nil {
			serving = append(serving, r)
		}
	}
	return serving
}

// judgeGroups cuts all the text in pieces, and wants those that no rule leaves out.
func (p *Plan) judgeGroups(ctx context.Context, serving []rule) []piece {
	// Asking an index takes a few reads in turn. If the file is far away, this many indexes share each round trip.
	const atOnce = 64
	segments := p.file.Segments
	byWorker := [][]rule{serving}
	for p.file.Sections.IsFar() && len(byWorker) < min(atOnce, len(segments)) {
		byWorker = append(byWorker, p.newRules())
	}
	starts := make([]int64, len(segments)+1)
	for i, entry := range segments {
		starts[i+1] = starts[i] + entry.Text.Bytes
	}
	pieces := make([][]piece, len(segments))
	parallel.For(len(byWorker), len(segments), func(worker, i int) {
		var x *index.Index
		if ctx.Err() == nil && p.Touches(starts[i], starts[i+1]) {
			x = segment.OpenIndex(p.file.Sections, segments[i])
		}
		pieces[i] = p.judgeSegment(segments[i], x, byWorker[worker])
	})
	return slices.Concat(pieces...)
}

func (p *Plan) judgeSegment(entry container.IndexEntry, x *index.Index, serving []rule) []piece {
	if x == nil {
		return []piece{{text: entry.Text, wanted: true}}
	}
	left := ^index.GroupSet(0)
	for i := 0; i < len(serving) && left != 0; i++ {
		left &= serving[i](entry, x)
	}
	pieces := make([]piece, len(x.Groups))
	for i := range x.Groups {
		g := &x.Groups[i]
		pieces[i] = piece{text: segment.ExtentOf(g), wanted: left.Has(i), indexed: true, hasNUL: g.HasNUL, notUTF8: g.NotUTF8}
	}
	if p.needs.Window != nil {
		times := segment.OpenTimes(p.file.Sections, entry, x)
		for i := range times {
			pieces[i].times = &times[i]
		}
	}
	return pieces
}

// addBinary also wants the pieces with the NUL and the stray bytes that the search must see.
func (p *Plan) addBinary(pieces []piece) {
	seeksNUL := p.needs.FirstNUL
	var at int64
	for i := range pieces {
		c := &pieces[i]
		// A piece that is needed only in part may have its NUL or its stray byte in the other part.
		isWhole := p.needsAllOf(at, c)
		c.wanted = c.wanted || c.hasNUL && seeksNUL || c.notUTF8 && (p.needs.AllStrays || !isWhole)
		seeksNUL = seeksNUL && (!c.hasNUL || !isWhole)
		at += c.text.Bytes
	}
}

// needsAllOf takes a piece and its offset.
func (p *Plan) needsAllOf(at int64, c *piece) bool {
	return at >= p.needs.From && at+c.text.Bytes <= p.needs.To
}

// addSharedLines wants both sides of a line that goes on in the next segment, since neither index has it whole.
func addSharedLines(pieces []piece) {
	for i := 1; i < len(pieces); i++ {
		if pieces[i-1].text.Open {
			pieces[i-1].wanted = true
			pieces[i].wanted = true
		}
	}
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

func (p *Plan) keep(pieces []piece) {
	p.wanted = nil
	p.unsieved = nil
	var at int64
	for _, c := range pieces {
		run := textRun{at, at + c.text.Bytes}
		at = run.to
		if c.wanted {
			p.wanted = append(p.wanted, run)
		} else if c.notUTF8 {
			p.notUTF8.Store(true)
		}
		if !c.wanted && c.times != nil {
			p.passed = append(p.passed, passed{run.to, c.times.Trail})
		}
		if p.needs.AllStrays && (c.notUTF8 || !c.indexed) {
			p.unsieved = append(p.unsieved, run)
		}
	}
}

// mayBeUTF16 asks the first segment's index, or else its first block.
func (p *Plan) mayBeUTF16() bool {
	sections, first := p.file.Sections, p.file.Segments[0]
	if x := segment.OpenIndex(sections, first); x != nil {
		return x.MayBeUTF16
	}
	s, err := p.file.Loader.Load(func(a *arena.Arena) (*container.Segment, error) {
		return sections.At(a, first, container.Extent{})
	})
	if err != nil {
		return true
	}
	defer s.Release()
	block, err := s.Block(0)
	return err != nil || index.StartsMark(block.Text[0])
}
