package mdz

import (
	"bytes"
	"fmt"
	"sort"

	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment"
)

// LineOffset returns where a line starts, counting lines from 1. Past the last line it returns Size.
func (f *File) LineOffset(line int64) (int64, error) {
	switch {
	case line < 1:
		return 0, fmt.Errorf("%w: line %d; lines count from 1", ErrOption, line)
	case line == 1:
		return 0, nil
	case line > f.Lines():
		return f.Size(), nil
	default:
		return f.afterNewline(line - 1)
	}
}

// afterNewline returns the offset after the text's n-th newline, which exists.
func (f *File) afterNewline(n int64) (offset int64, err error) {
	number := sort.Search(len(f.index), func(i int) bool { return f.before[i+1].Newlines >= n })
	f.expectHead(number)
	err = f.segments.Use(number, func(s *segment.Segment) error {
		startsAfter := func(i int) bool { return s.Before.Newlines+s.Blocks[i].Before.Newlines >= n }
		block, err := s.Block(sort.Search(len(s.Blocks), startsAfter) - 1)
		if err != nil {
			return err
		}
		at := 0
		for range n - block.Before.Newlines {
			at += bytes.IndexByte(block.Text[at:], '\n') + 1
		}
		offset = block.Before.Bytes + int64(at)
		return nil
	})
	return offset, err
}

// lineAt returns the number of the line that holds the byte at offset, which is below Size.
func (f *File) lineAt(offset int64) (line int64, err error) {
	err = f.segments.Use(f.segmentAt(offset), func(s *segment.Segment) error {
		block, err := s.Block(blockAt(s, offset))
		if err != nil {
			return err
		}
		earlier := block.Text[:offset-block.Before.Bytes]
		line = 1 + block.Before.Newlines + int64(bytes.Count(earlier, []byte{'\n'}))
		return nil
	})
	return line, err
}

// Shard returns the i-th of n runs of whole lines, counting from 1. They are
// about equally long, and in order they make up the text. A line belongs to
// the run in whose share of the bytes it starts.
func (f *File) Shard(i, n int) (offset, length int64, err error) {
	if i < 1 || i > n {
		return 0, 0, fmt.Errorf("%w: shard %d of %d", ErrOption, i, n)
	}
	from, to := parallel.Share(f.Size(), i-1, n)
	offset, err = f.lineStartFrom(from)
	if err != nil {
		return 0, 0, err
	}
	end, err := f.lineStartFrom(to)
	if err != nil {
		return 0, 0, err
	}
	return offset, end - offset, nil
}

// lineStartFrom returns the first start of a line at or after offset, or else Size.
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
