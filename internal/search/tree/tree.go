// Package tree finds the files of an archive in which a search selects a line.
//
// The plan of the search says which blocks to unpack. Workers try the search on each file's part
// of those. A file that passes is handed on whole, so that its line numbers, context and encoding
// are judged as for a file on its own. So is every file that is compressed itself.
package tree

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/search"
	"github.com/mdz/mdz/internal/search/plan"
	"github.com/mdz/mdz/internal/segment"
)

// A Search says which files of an archive to look at, and for what.
type Search struct {
	Query search.Query
	Table *archive.Table
	Text  archive.Text
	// Packed is nil for a tar file that is not compressed, all of whose files are handed on.
	Packed *plan.File

	// Only the files that start from From and before To, and that are Wanted, are looked at.
	From, To int64
	Wanted   func(path string) bool
	// All also asks for the files without a selected line.
	All bool
	// A file of up to HeldBytes is handed on in memory, and a larger one is read again.
	HeldBytes int64
	// MaxBytes limits a sparse file, which may be larger than the text.
	MaxBytes int64
	// Found takes the files in order. The text is nil if no line of it is selected.
	Found func(path string, text io.Reader) error
}

// A run is a Search under way.
type run struct {
	*Search
	ctx     context.Context
	plan    *plan.Plan
	trial   search.Query
	notUTF8 atomic.Bool
	// batches has what the workers have found, by slot.
	batches []batch

	// The files that start before done have been dealt with, but for the one that is open.
	done int64
	open part
	// selected holds the Start of each file that a trial has selected, in order.
	selected []int64
}

// Run reports whether it met text that is not UTF-8, if the query cares.
func (s *Search) Run(ctx context.Context) (notUTF8 bool, err error) {
	r := &run{Search: s, ctx: ctx, trial: s.Query.Trial(), done: s.From}
	if s.Packed == nil {
		return false, r.finish()
	}
	needs := r.trial.Needs()
	needs.From = s.From
	if needs.To, err = r.end(); err != nil || needs.To == 0 {
		return false, err
	}
	// A table that does not mark the compressed files leaves them to be found by their bytes.
	needs.AllStrays = !s.Table.MarksPacked()
	r.plan = plan.New(ctx, *s.Packed, needs)
	if err = r.plan.Run(ctx, r); err == nil {
		err = r.finish()
	}
	return r.notUTF8.Load() || r.plan.NotUTF8(), r.plan.WithDamage(err)
}

// end returns where the last file ends that starts before To.
func (r *run) end() (int64, error) {
	if r.To == 0 || r.To == r.Text.Size() {
		return r.To, nil
	}
	end := r.To
	last, err := r.Table.Touching(r.To-1, r.To)
	for _, e := range last {
		end = max(end, e.Offset+e.Size)
	}
	return min(end, r.Text.Size()), err
}

func (r *run) finish() error {
	if err := r.passOn(r.To); err != nil {
		return err
	}
	return r.Table.Fault()
}

// passOn deals with the open file, and then with the others that start before an offset. Workers have selected none of those.
func (r *run) passOn(end int64) error {
	if err := r.closeFile(); err != nil {
		return err
	}
	needsAll := func(_, _ int64) bool { return r.All || r.plan == nil }
	for e, err := range r.Table.Between(r.done, end, needsAll) {
		if err == nil {
			err = r.handOn(part{entry: e})
		}
		if err != nil {
			return err
		}
	}
	r.done = max(r.done, end)
	return r.ctx.Err()
}

// isTried tells the files whose parts the workers try. For these the plan has left out no selected line.
func (r *run) isTried(e *archive.Entry) bool {
	return r.plan != nil && e.Kind == archive.Regular && !e.Opaque && e.Start >= r.From && e.Start < r.To && r.Wanted(e.Path)
}

// handOn takes all that the workers have found of a file, and gives it to Found if it may have a selected line, or if all are asked for.
func (r *run) handOn(file part) error {
	e := file.entry
	if file.verdict == selected || file.verdict == doubtful && r.tryWhole(e, file.text) == selected {
		r.selected = append(r.selected, e.Start)
	}
	origin, err := r.Table.ContentOf(e)
	if err != nil {
		return fmt.Errorf("%s: %w", e.Path, err)
	}
	if origin == nil || !r.Wanted(e.Path) {
		return nil
	}
	if !r.maySelect(origin) {
		if r.All {
			return r.Found(e.Path, nil)
		}
		return nil
	}
	text, err := r.content(origin, file.text)
	if err != nil {
		return err
	}
	return r.Found(e.Path, text)
}

// maySelect judges an entry with content, which the workers are past.
func (r *run) maySelect(e *archive.Entry) bool {
	switch {
	case r.plan == nil || e.Kind == archive.Sparse: // A trial of a sparse file would read its holes twice.
		return true
	case r.isTried(e):
		_, found := slices.BinarySearch(r.selected, e.Start)
		return found
	default:
		mayHold := e.Opaque || r.plan.Leaves(e.Offset, e.Offset+e.Size)
		return mayHold && r.tryWhole(e, nil) == selected
	}
}

// content returns the bytes of a file, given as many of its first as are in memory.
func (r *run) content(e *archive.Entry, held []byte) (*io.SectionReader, error) {
	if e.Kind == archive.Sparse {
		if err := segment.AllowText(e.Size, r.MaxBytes); err != nil {
			return nil, err
		}
		content, err := archive.NewContent(r.Text, e)
		if err != nil {
			return nil, err
		}
		return content.SectionReader, nil
	}
	if int64(len(held)) == e.Size {
		return io.NewSectionReader(bytes.NewReader(held), 0, e.Size), nil
	}
	// If the text ends within the file, the table's fault tells of that after its matches.
	return io.NewSectionReader(r.Text, e.Offset, min(e.Size, r.Text.Size()-e.Offset)), nil
}
