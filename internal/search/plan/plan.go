// Package plan decides which blocks of a file a search must see, and reads them.
//
// It only spares work, in three steps. The indexes leave out groups of blocks before any is read
// (groups.go). Each method's sieve then leaves out blocks, and lines within them (sieve.go). The
// driver loads the segments that are left, and goes on past damage (drive.go).
package plan

import (
	"context"
	"math"
	"sort"
	"sync/atomic"

	"github.com/mdz/mdz/internal/container/index"
	"github.com/mdz/mdz/internal/input/stamp"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
)

// Needs say which lines of a text a search must see. It may be shown others.
type Needs struct {
	// Literals describes the lines that can be selected, and Grams is that in the terms of an index. Either is nil if they may be any.
	Literals *literal.Needs
	Grams    *index.Query
	// With a Window, only groups whose times are recorded are left out. If they would
	// be read by other rules than the record's, Window and the literals are nil.
	Window *stamp.Window
	// Before and After are the lines of context around those.
	Before, After int
	// FirstNUL also asks for the first line that holds a NUL, and AllStrays for every byte that is not UTF-8.
	FirstNUL, AllStrays bool
	// Only the text from From and before To is needed. To is 0 for no bound.
	From, To int64
	Detail   method.Detail
}

func (n *Needs) hasContext() bool { return n.Before > 0 || n.After > 0 }

// A Plan serves one search. It is safe for concurrent use.
type Plan struct {
	// StrayZeros counts the zeros after the last member that are not padding, once Run has come to them in a file from Open.
	StrayZeros int64

	needs Needs
	file  File
	// wanted is the whole lines that the indexes leave, and unsieved is the part of them that no sieve may judge.
	wanted, unsieved runs
	// passed is the groups that a window leaves out, and that the search has not come to.
	passed []passed

	// These narrow the needs as the search goes on.
	from     atomic.Int64
	seeksNUL atomic.Bool

	notUTF8 atomic.Bool
	damage  damage
}

// New consults the indexes of a file. It reads no segment's head.
func New(ctx context.Context, file File, needs Needs) *Plan {
	if needs.To == 0 {
		needs.To = math.MaxInt64
	}
	p := &Plan{needs: needs, file: file, wanted: everything}
	p.from.Store(needs.From)
	p.seeksNUL.Store(needs.FirstNUL)
	if needs.AllStrays {
		p.unsieved = everything
	}
	p.consultIndexes(ctx)
	return p
}

// Touches reports whether the search must see any of the text from from and before to.
func (p *Plan) Touches(from, to int64) bool {
	return p.wanted.touch(max(from, p.from.Load()), min(to, p.needs.To))
}

// Leaves reports whether the indexes leave any of the text from from and before to, whatever has been
// skipped since. They were not asked about text that is not needed.
func (p *Plan) Leaves(from, to int64) bool { return p.wanted.touch(from, to) }

// SkipTo says that no more is needed of the text before an offset.
func (p *Plan) SkipTo(offset int64) { p.from.Store(offset) }

// FoundNUL says that the first NUL has been seen.
func (p *Plan) FoundNUL() { p.seeksNUL.Store(false) }

// NotUTF8 reports whether some of the text that was left out is not UTF-8, if the literals care.
func (p *Plan) NotUTF8() bool {
	return p.notUTF8.Load() && p.needs.Literals != nil && p.needs.Literals.BeyondASCII
}

// runs are parts of the text, in order.
type runs []textRun

type textRun struct{ from, to int64 }

var everything = runs{{0, math.MaxInt64}}

func (r runs) touch(from, to int64) bool {
	i := sort.Search(len(r), func(i int) bool { return r[i].to > from })
	return from < to && i < len(r) && r[i].from < to
}
