package mdz

import (
	"bytes"
	"fmt"
	"io"
	"sort"
	"sync"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/segment/method"
)

// A File gives random access to the text of a compressed file. It reads only
// the index, and the vocabularies and blocks that a call needs. It is safe for
// concurrent use, though calls take turns.
type File struct {
	settings settings
	index    []container.IndexEntry
	// before[i] is the text before segment i, and its last element is all the text.
	before []container.Extent

	mu       sync.Mutex
	sections *container.Reader
	loader   *segment.Loader
	loaded   *segment.Segment
	// block is the block last used, which short reads are likely to want again.
	block segment.Excerpt
}

// Open reads the index of the size bytes in r.
func Open(r io.ReaderAt, size int64, options ...Option) (*File, error) {
	s, err := settle(options)
	if err != nil {
		return nil, err
	}
	f := &File{settings: s, loader: segment.NewLoader(s.loading(method.Little)), before: []container.Extent{{}}}
	if f.sections, err = container.NewReader(container.FileSource(io.NewSectionReader(r, 0, size))); err != nil {
		return nil, err
	}
	if f.index, err = f.sections.Index(size); err != nil {
		return nil, err
	}
	for i, entry := range f.index {
		f.before = append(f.before, f.before[i].Then(entry.Text))
	}
	return f, nil
}

// Size returns the length of the text.
func (f *File) Size() int64 { return f.before[len(f.index)].Bytes }

// Lines returns the number of lines. A last line without a newline counts.
func (f *File) Lines() int64 { return f.before[len(f.index)].Lines() }

// ReadAt reads text, as [io.ReaderAt] describes.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.WriteRange(bytes.NewBuffer(p[:0]), offset, int64(len(p)))
	if err == nil && int(n) < len(p) {
		err = io.EOF
	}
	return int(n), err
}

// WriteRange writes length bytes of text from offset to w, or fewer if the text ends first.
func (f *File) WriteRange(w io.Writer, offset, length int64) (int64, error) {
	if offset < 0 || length < 0 {
		return 0, fmt.Errorf("%w: a range of %d bytes at %d", ErrOption, length, offset)
	}
	end := offset + min(length, f.Size()-offset)
	if err := f.settings.allowOutput(end - offset); err != nil {
		return 0, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	out := counter{w: w}
	clip := func(e segment.Excerpt) error {
		return out.write(e.Text[max(offset-e.Before.Bytes, 0):min(end-e.Before.Bytes, int64(len(e.Text)))])
	}
	err := f.eachSegment(offset, end, func(s *segment.Segment, from, to int) error {
		if to > from+1 {
			return s.Deliver(from, to, clip)
		}
		if err := f.loadBlock(s, from); err != nil {
			return err
		}
		return clip(f.block)
	})
	return out.total, err
}

// eachSegment loads each segment that has text in a range, and passes the blocks that do.
func (f *File) eachSegment(offset, end int64, visit func(s *segment.Segment, from, to int) error) error {
	for i := f.segmentWith(func(e container.Extent) bool { return e.Bytes > offset }); offset < end && f.before[i].Bytes < end; i++ {
		s, err := f.load(i)
		if err == nil {
			err = visit(s, s.BlockAt(offset-s.Before.Bytes), s.BlockAt(end-1-s.Before.Bytes)+1)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// segmentWith returns the first segment at whose end the text has reached something.
func (f *File) segmentWith(reached func(container.Extent) bool) int {
	return sort.Search(len(f.index), func(i int) bool { return reached(f.before[i+1]) })
}

func (f *File) load(i int) (*segment.Segment, error) {
	if f.loaded != nil {
		if f.loaded.Offset == f.index[i].Offset {
			return f.loaded, nil
		}
		f.loaded.Release()
	}
	var err error
	f.loaded, err = f.loader.Load(func(a *arena.Arena) (*container.Segment, error) {
		return f.sections.At(a, f.index[i], f.before[i])
	})
	return f.loaded, err
}

func (f *File) loadBlock(s *segment.Segment, i int) error {
	if len(f.block.Text) > 0 && f.block.Before == s.Before.Then(s.Blocks[i].Before) {
		return nil
	}
	return s.Deliver(i, i+1, func(e segment.Excerpt) error {
		f.block = segment.Excerpt{Text: append(f.block.Text[:0], e.Text...), Before: e.Before}
		return nil
	})
}

// LineOffset returns where a line starts, counting lines from 1. Past the last line it returns Size.
func (f *File) LineOffset(line int64) (int64, error) {
	switch {
	case line < 1:
		return 0, fmt.Errorf("%w: line %d; lines count from 1", ErrOption, line)
	case line == 1:
		return 0, nil
	case line > f.Lines():
		return f.Size(), nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	newlines := line - 1
	s, err := f.load(f.segmentWith(func(e container.Extent) bool { return e.Newlines >= newlines }))
	if err != nil {
		return 0, err
	}
	i := sort.Search(len(s.Blocks), func(i int) bool { return s.Before.Newlines+s.Blocks[i].Before.Newlines >= newlines }) - 1
	if err := f.loadBlock(s, i); err != nil {
		return 0, err
	}
	at := 0
	for range newlines - f.block.Before.Newlines {
		at += bytes.IndexByte(f.block.Text[at:], '\n') + 1
	}
	return f.block.Before.Bytes + int64(at), nil
}

// lineAt returns the number of the line that holds the byte at offset, which is below Size.
func (f *File) lineAt(offset int64) (line int64, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	err = f.eachSegment(offset, offset+1, func(s *segment.Segment, from, _ int) error { return f.loadBlock(s, from) })
	if err != nil {
		return 0, err
	}
	return f.block.Before.Newlines + 1 + int64(bytes.Count(f.block.Text[:offset-f.block.Before.Bytes], []byte{'\n'})), nil
}

// Shard returns the i-th of n runs of whole lines, counting from 1. They are
// about equally long, and in order they make up the text. A line belongs to
// the run in whose share of the bytes it starts.
func (f *File) Shard(i, n int) (offset, length int64, err error) {
	if i < 1 || i > n {
		return 0, 0, fmt.Errorf("%w: shard %d of %d", ErrOption, i, n)
	}
	from, to := parallel.Share(f.Size(), i-1, n)
	if offset, err = f.lineStartFrom(from); err != nil {
		return 0, 0, err
	}
	end, err := f.lineStartFrom(to)
	return offset, end - offset, err
}

func (f *File) lineStartFrom(offset int64) (int64, error) {
	if offset == 0 || offset == f.Size() {
		return offset, nil
	}
	line, err := f.lineAt(offset - 1)
	if err != nil {
		return 0, err
	}
	return f.LineOffset(line + 1)
}
