package mdz

import (
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
)

// expectRange tells a far-away file what a range of the text needs. Any failure is met again when that is read.
func (f *File) expectRange(offset, end int64) {
	if !f.sections.IsFar() || offset >= end {
		return
	}
	first := f.segmentAt(offset)
	last := f.segmentAt(end - 1)
	expectBlocks := func(s *segment.Segment) error {
		from := s.BlockAt(offset - s.Before.Bytes)
		to := s.BlockAt(end - 1 - s.Before.Bytes)
		// One block is left to its read, from which the file can tell a reader that goes in order.
		if from < to || first < last {
			f.sections.Expect(s.BlocksOffset+s.Blocks[from].Offset, s.Blocks[to].End()-s.Blocks[from].Offset)
		}
		return nil
	}
	f.expectHead(first)
	f.expectHead(last)
	_ = f.segments.Use(first, expectBlocks)
	if first < last {
		f.sections.Expect(f.index[first+1].Offset, f.index[last].Offset-f.index[first+1].Offset)
		_ = f.segments.Use(last, expectBlocks)
	}
}

// expectHead asks for more than the head, and so does nothing if that has been read.
func (f *File) expectHead(i int) {
	if f.sections.IsFar() && !f.headWasRead[i].Load() {
		f.sections.ExpectHead(f.index[i])
	}
}

// listIfFar returns the segments of the rest of r, or nil unless it is far away.
func listIfFar(sections *container.Reader, r io.Reader) []container.IndexEntry {
	if !sections.IsFar() {
		return nil
	}
	size, err := container.SizeOfRest(r.(io.Seeker))
	if err != nil {
		return nil
	}
	entries, _ := sections.Index(size) // The walk meets any fault again.
	return entries
}
