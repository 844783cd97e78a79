// Package sift finds the files of an archive in which a search selects a line.
//
// The index and the methods' sieves say which blocks may hold such a line. Workers unpack
// those, and try the search on each file's part of them. A file that passes is handed on whole,
// so that its line numbers, context and encoding are judged as for a file on its own.
package sift

import (
	"bytes"
	"context"
	"io"
	"io/fs"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/segment/literal"
)

// A file of up to this size is handed on in memory. A larger one is read again.
const heldBytes = 2 << 20

// A Sifter does one search.
type Sifter struct {
	Table *archive.Table
	Text  archive.Text
	// Segments holds the text. Starts has the offset of each segment, and then the text's size.
	Segments *segment.Cache
	Starts   []int64
	Workers  int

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
func (w *worker) sift(job span, found func(f File, heldBytes int) error) error {
	mayMatch := func(from, to int64) bool { return w.All || w.Plan.Touches(from, to) }
	for e, err := range w.Table.Between(job.from, job.to, mayMatch) {
		if err != nil {
			return err
		}
		origin, err := w.Table.ContentOf(e)
		if err != nil {
			return &fs.PathError{Op: "search", Path: e.Path, Err: err}
		}
		if origin == nil || !w.Wanted(e.Path) {
			continue
		}
		text, held, err := w.textIfSelected(origin)
		if err == nil && (text != nil || w.All) {
			err = found(File{e.Path, text}, held)
		}
		if err != nil {
			return err
		}
	}
	return w.ctx.Err()
}

func (w *worker) textIfSelected(e *archive.Entry) (text io.Reader, held int, err error) {
	if e.Kind == archive.Sparse {
		if err := segment.AllowText(e.Size, w.MaxBytes); err != nil {
			return nil, 0, err
		}
		content, err := archive.NewContent(w.Text, e)
		if err != nil {
			return nil, 0, err
		}
		return content.SectionReader, 0, nil
	}
	// If the text ends within the file, the table's fault tells of that after its matches.
	file := span{e.Offset, min(e.Offset+e.Size, w.Text.Size())}
	runs := []span{file}
	if !e.Opaque && w.Needs != nil {
		if runs, err = w.sieve.runs(file); err != nil {
			return nil, 0, err
		}
	}
	selected, err := w.tryRuns(file, runs)
	if err != nil || !selected {
		return nil, 0, err
	}
	if file.size() > heldBytes {
		w.readsLater = true
		return io.NewSectionReader(w.Text, file.from, file.size()), 0, nil
	}
	content, err := w.window.view(file)
	if err != nil {
		return nil, 0, err
	}
	return bytes.NewReader(bytes.Clone(content)), len(content), nil
}

func (w *worker) tryRuns(file span, runs []span) (selected bool, err error) {
	for _, run := range runs {
		if run.size() == 0 {
			continue
		}
		start, err := w.window.view(span{run.from, min(run.to, run.from+heldBytes)})
		const leastMarkByte = 0xef
		switch {
		case err != nil:
		case run.from > file.from && start[0] >= leastMarkByte:
			// The search might take this for a byte-order mark, which in the middle of a file it is not.
			selected = true
		case run.size() <= heldBytes:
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
