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
	end, err := f.endOfRange(offset, int64(len(p)))
	if err != nil {
		return 0, err
	}
	out := rangeWriter{&counter{w: bytes.NewBuffer(p[:0])}, offset, end}
	err = f.eachSegment(offset, end, out.writeBlocks)
	if err == nil && int(out.total) < len(p) {
		err = io.EOF
	}
	return int(out.total), err
}

// WriteRange writes length bytes of text from offset to w, or fewer if the text ends first.
func (f *File) WriteRange(w io.Writer, offset, length int64) (int64, error) {
	end, err := f.endOfRange(offset, length)
	out := &counter{w: w}
	for at := offset; at < end && err == nil; at = offset + out.total {
		i := f.segmentAt(at)
		if i > 0 && at == f.before[i].Bytes && offset <= f.before[i-1].Bytes {
			f.segments.Drop(i - 1) // As in eachSegment.
		}
		err = f.writeSome(i, rangeWriter{out, at, min(end, f.before[i+1].Bytes)})
	}
	return out.total, err
}

func (f *File) endOfRange(offset, length int64) (int64, error) {
	if offset < 0 || length < 0 {
		return 0, fmt.Errorf("%w: a range of %d bytes at %d", ErrOption, length, offset)
	}
	end := offset + min(length, f.Size()-offset)
	return end, f.settings.allowOutput(end - offset)
}

// writeSome writes a range of segment i, or the start of it. The writer may stall, so it is called only
// with a segment that no one else can need, or else with a copy of a piece once the segment is given back.
func (f *File) writeSome(i int, r rangeWriter) error {
	piece := pieces.Get().(*bytes.Buffer)
	defer pieces.Put(piece)
	piece.Reset()
	err := f.segments.Use(i, func(s *segment.Segment) error {
		blockAt := func(offset int64) int { return s.BlockAt(offset - s.Before.Bytes) }
		if r.end-r.offset > pieceBytes && f.segments.Withdraw(i, s) {
			return r.writeBlocks(s, blockAt(r.offset), blockAt(r.end-1)+1)
		}
		last := blockAt(min(r.end, r.offset+pieceBytes) - 1)
		copied := rangeWriter{&counter{w: piece}, r.offset, min(r.end, endOfBlock(s, last))}
		piece.Grow(int(copied.end - copied.offset))
		return copied.writeBlocks(s, blockAt(r.offset), last+1)
	})
	return cmp.Or(r.write(piece.Bytes()), err)
}

func startOfBlock(s *segment.Segment, i int) int64 { return s.Before.Bytes + s.Blocks[i].Before.Bytes }
func endOfBlock(s *segment.Segment, i int) int64   { return startOfBlock(s, i) + s.Blocks[i].Text.Bytes }

// A rangeWriter writes the part of the text from offset to end.
type rangeWriter struct {
	*counter
	offset, end int64
}

// writeBlocks takes an outer block singly if a neighbouring range may share it, so that it is kept.
func (r *rangeWriter) writeBlocks(s *segment.Segment, from, to int) error {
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
