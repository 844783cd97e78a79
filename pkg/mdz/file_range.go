package mdz

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"sync"

	"github.com/mdz/mdz/internal/segment"
)

// pieceBytes is about how much text is copied out of a shared segment at a time. It is several
// blocks, which can be unpacked at once, and yet little to keep for each writer that has stalled.
const pieceBytes = 2 << 20

var pieces = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// ReadAt reads text, as [io.ReaderAt] describes.
func (f *File) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.writeBySegment(bytes.NewBuffer(p[:0]), offset, int64(len(p)), func(i int, r rangeWriter) error {
		return f.segments.Use(i, r.writeFrom)
	})
	if err == nil && int(n) < len(p) {
		err = io.EOF
	}
	return int(n), err
}

// WriteRange writes length bytes of text from offset to w, or fewer if the text ends first.
func (f *File) WriteRange(w io.Writer, offset, length int64) (int64, error) {
	return f.writeBySegment(w, offset, length, f.writeSome)
}

// writeBySegment calls step with what is left of a range in the segment at hand, until all is written.
func (f *File) writeBySegment(w io.Writer, offset, length int64, step func(i int, r rangeWriter) error) (int64, error) {
	if offset < 0 || length < 0 {
		return 0, fmt.Errorf("%w: a range of %d bytes at %d", ErrOption, length, offset)
	}
	end := offset + min(length, f.Size()-offset)
	err := f.settings.allowOutput(end - offset)
	if err == nil {
		f.expectRange(offset, end)
	}
	out := &counter{w: w}
	for at := offset; at < end && err == nil; at = offset + out.total {
		i := f.segmentAt(at)
		// A long range would otherwise fill the cache, and touch fresh memory for every segment.
		if i > 0 && at == f.before[i].Bytes && offset <= f.before[i-1].Bytes {
			f.segments.Drop(i - 1)
		}
		err = step(i, rangeWriter{out, at, min(end, f.before[i+1].Bytes)})
	}
	return out.total, err
}

// writeSome writes a range of segment i, or the start of it. The writer may stall, so it is called only
// with a segment that no one else can need, or else with a copy of a piece once the segment is given back.
func (f *File) writeSome(i int, r rangeWriter) error {
	piece := pieces.Get().(*bytes.Buffer)
	defer pieces.Put(piece)
	piece.Reset()
	err := f.segments.Use(i, func(s *segment.Segment) error {
		if r.end-r.offset > pieceBytes && f.segments.Withdraw(i, s) {
			return r.writeFrom(s)
		}
		last := blockAt(s, min(r.end, r.offset+pieceBytes)-1)
		copied := rangeWriter{&counter{w: piece}, r.offset, min(r.end, endOfBlock(s, last))}
		piece.Grow(int(copied.end - copied.offset))
		return copied.writeFrom(s)
	})
	return cmp.Or(r.write(piece.Bytes()), err)
}

func blockAt(s *segment.Segment, offset int64) int { return s.BlockAt(offset - s.Before.Bytes) }
func startOfBlock(s *segment.Segment, i int) int64 { return s.Before.Bytes + s.Blocks[i].Before.Bytes }
func endOfBlock(s *segment.Segment, i int) int64   { return startOfBlock(s, i) + s.Blocks[i].Text.Bytes }

// A rangeWriter writes the part of the text from offset to end.
type rangeWriter struct {
	*counter
	offset, end int64
}

// writeFrom takes an outer block singly if a neighbouring range may share it, so that it is kept.
func (r *rangeWriter) writeFrom(s *segment.Segment) error {
	from, to := blockAt(s, r.offset), blockAt(s, r.end-1)+1
	if to == from+1 || r.offset > startOfBlock(s, from) {
		if err := r.writeBlock(s, from); err != nil {
			return err
		}
		from++
	}
	if from == to || r.end >= endOfBlock(s, to-1) {
		return s.Deliver(from, to, r.writeExcerpt)
	}
	if err := s.Deliver(from, to-1, r.writeExcerpt); err != nil {
		return err
	}
	return r.writeBlock(s, to-1)
}

func (r *rangeWriter) writeBlock(s *segment.Segment, i int) error {
	block, err := s.Block(i)
	if err != nil {
		return err
	}
	return r.writeExcerpt(block)
}

func (r *rangeWriter) writeExcerpt(e segment.Excerpt) error {
	from := max(r.offset-e.Before.Bytes, 0)
	to := min(r.end-e.Before.Bytes, int64(len(e.Text)))
	return r.write(e.Text[from:to])
}
