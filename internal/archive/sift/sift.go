// Package sift finds the files of an archive in which a search selects a line.
//
// The index and the methods' sieves say which blocks may hold such a line. Workers unpack
// those, and try the search on each file's part of them. A file that passes is handed on whole,
// so that its line numbers, context and encoding are judged as for a file on its own.
package sift

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/segment"
)

// A Sifter does one search.
type Sifter struct {
	Table *archive.Table
	Text  archive.Text
	// Segments holds the text. Starts has the offset of each segment, and then the text's size.
	Segments *segment.Cache
	Starts   []int64
	Workers  int
	// A file of up to HeldBytes is handed on in memory, and a larger one is read again.
	// About a hundred times this much may wait to be visited.
	HeldBytes int64

	// Needs and Plan are nil if any line may be selected.
	Needs *literal.Needs
	Plan  *segment.Plan
	// TryBytes and TryReader report whether the search selects a line of a text.
	TryBytes  func(ctx context.Context, text []byte) (bool, error)
	TryReader func(ctx context.Context, text io.Reader) (bool, error)

	// Only the files that start from From and before To, and that are Wanted, are looked at.
	From, To int64
	Wanted   func(path string) bool
	// All also asks for the files without a selected line.
	All bool
	// MaxBytes limits a sparse file, which may be larger than the text.
	MaxBytes int64
}

// A File is a result. Its Text is nil if no line of it is selected.
type File struct {
	Path string
	Text io.Reader
	// held is how much of the text is in memory.
	held int64
}

// A worker has the means of one goroutine.
type worker struct {
	*Sifter
	ctx    context.Context
	window window
	sieve  sieve
	// readsLater says that the job has handed on a file that is still to be read.
	readsLater bool
}

// sift passes on the results for the files that start in a span.
func (w *worker) sift(job span, found func(File) error) error {
	mayMatch := func(from, to int64) bool { return w.All || w.Plan.Touches(from, to) }
	for e, err := range w.Table.Between(job.from, job.to, mayMatch) {
		if err != nil {
			return err
		}
		origin, err := w.Table.ContentOf(e)
		if err != nil {
			return fmt.Errorf("%s: %w", e.Path, err)
		}
		if origin == nil || !w.Wanted(e.Path) {
			continue
		}
		f := File{Path: e.Path}
		err = w.addText(&f, origin)
		if err == nil && (f.Text != nil || w.All) {
			err = found(f)
		}
		if err != nil {
			return err
		}
	}
	return w.ctx.Err()
}

// addText gives the file the content of an entry, unless no line of that is selected.
func (w *worker) addText(f *File, e *archive.Entry) error {
	if e.Kind == archive.Sparse {
		return w.addSparseText(f, e)
	}
	// If the text ends within the file, the table's fault tells of that after its matches.
	file := span{e.Offset, min(e.Offset+e.Size, w.Text.Size())}
	runs := []span{file}
	if !e.Opaque && w.Needs != nil {
		var err error
		if runs, err = w.sieve.runs(file); err != nil {
			return err
		}
	}
	selected, err := w.tryRuns(file, runs)
	if err != nil || !selected {
		return err
	}
	if file.size() > w.HeldBytes {
		w.readsLater = true
		f.Text = io.NewSectionReader(w.Text, file.from, file.size())
		return nil
	}
	content, err := w.window.view(file)
	f.Text = bytes.NewReader(bytes.Clone(content))
	f.held = file.size()
	return err
}

// addSparseText makes no trial, which would read the holes twice.
func (w *worker) addSparseText(f *File, e *archive.Entry) error {
	if err := segment.AllowText(e.Size, w.MaxBytes); err != nil {
		return err
	}
	content, err := archive.NewContent(w.Text, e)
	if err == nil {
		f.Text = content.SectionReader
	}
	return err
}

func (w *worker) tryRuns(file span, runs []span) (selected bool, err error) {
	for _, run := range runs {
		if run.size() == 0 {
			continue
		}
		start, err := w.window.view(span{run.from, min(run.to, run.from+w.HeldBytes)})
		const leastMarkByte = 0xef
		switch {
		case err != nil:
		case run.from > file.from && start[0] >= leastMarkByte:
			// The search might take this for a byte-order mark, which in the middle of a file it is not.
			selected = true
		case run.size() <= w.HeldBytes:
			selected, err = w.TryBytes(w.ctx, start)
		default:
			selected, err = w.TryReader(w.ctx, io.NewSectionReader(&w.window, run.from, run.size()))
		}
		if selected || err != nil {
			return selected, err
		}
	}
	return false, nil
}
