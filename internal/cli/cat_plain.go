package cli

import (
	"bufio"
	"errors"
	"io"
	"iter"

	"github.com/mdz/mdz/internal/machine/parallel"
)

// A plainFile finds lines in text that has no index, by reading it. Its methods mean what those of mdz.File do.
type plainFile struct {
	text *io.SectionReader
	// err is the first failure to read, which Lines has no way to return.
	err error
}

// lineEnds yields the offset after each line, from the one that holds the byte at offset.
func (f *plainFile) lineEnds(offset int64) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		r := bufio.NewReaderSize(io.NewSectionReader(f.text, offset, f.text.Size()-offset), 64<<10)
		for offset < f.text.Size() {
			piece, err := r.ReadSlice('\n')
			offset += int64(len(piece))
			switch {
			case err == nil || offset == f.text.Size():
				if !yield(offset) {
					return
				}
			case !errors.Is(err, bufio.ErrBufferFull):
				f.err = err
				return
			}
		}
	}
}

func (f *plainFile) Lines() (lines int64) {
	for range f.lineEnds(0) {
		lines++
	}
	return lines
}

func (f *plainFile) LineOffset(line int64) (int64, error) {
	if line == 1 {
		return 0, f.err
	}
	if line <= f.text.Size() {
		for end := range f.lineEnds(0) {
			line--
			if line == 1 {
				return end, f.err
			}
		}
	}
	return f.text.Size(), f.err
}

func (f *plainFile) Shard(i, n int) (offset, length int64, err error) {
	from, to := parallel.Share(f.text.Size(), i-1, n)
	offset = f.lineStartFrom(from)
	length = f.lineStartFrom(to) - offset
	return offset, length, f.err
}

func (f *plainFile) lineStartFrom(offset int64) int64 {
	if offset > 0 {
		for end := range f.lineEnds(offset - 1) {
			return end
		}
	}
	return offset
}

func (f *plainFile) WriteRange(w io.Writer, offset, length int64) (int64, error) {
	length = min(length, f.text.Size()-offset)
	if length <= 0 {
		return 0, nil
	}
	return io.Copy(w, io.NewSectionReader(f.text, offset, length))
}
