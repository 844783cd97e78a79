package mdz

import (
	"errors"
	"fmt"
	"io"
	"sort"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment"
)

// A Salvage is a [File] that goes on past damage. It leaves out the text that fails its checksums, and
// mends nothing: that is for [Recover]. It is for one goroutine at a time.
type Salvage struct {
	file   *File
	report func(error)
	// reported holds the messages so far, since one block may be met in finding a range and again in writing it.
	reported map[string]bool
}

// OpenSalvage opens the size bytes in r, and calls report once for each piece of damage that it or a later
// call meets. Lost text keeps its offsets and line numbers, or else the report says that they may be wrong.
func OpenSalvage(r io.ReaderAt, size int64, report func(error), options ...Option) (*Salvage, error) {
	settings, err := settle(options)
	if err != nil {
		return nil, err
	}
	s := &Salvage{report: report, reported: map[string]bool{}}
	sections := &container.Reader{TrustSkippable: true}
	var index []container.IndexEntry
	source := container.FileSource(io.NewSectionReader(r, 0, size))
	if err = sections.Reset(source); err == nil {
		index, err = sections.Index(size)
	}
	if errors.Is(err, ErrCorrupt) {
		index, err = s.indexPastDamage(source, err)
	}
	if err != nil && (len(index) == 0 || !container.IsBadInput(err)) {
		return nil, err
	}
	if err != nil {
		s.note(err) // A later format, say, follows text that can be had.
	}
	s.file = newFile(settings, sections, index, size)
	if len(s.reported) > 0 && len(index) > 0 {
		if err := s.file.endAtCut(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// indexPastDamage lists the sound heads of a file in which seeking has met a fault.
func (s *Salvage) indexPastDamage(source *container.Source, fault error) (index []container.IndexEntry, err error) {
	sections := container.Reader{TrustSkippable: true}
	heads := new(arena.Arena)
	for err = sections.Reset(source); !container.IsEnd(err); heads.Reset() {
		if errors.Is(err, ErrCorrupt) {
			err = s.resume(&sections, err)
		}
		if err != nil {
			return index, err
		}
		var head *container.Segment
		if head, err = sections.Next(heads); err == nil {
			index = append(index, container.IndexEntry{Offset: head.Offset, Text: head.Text(), Version: head.Version})
		}
	}
	if len(s.reported) == 0 {
		s.note(fault)
	}
	return index, nil
}

func (s *Salvage) resume(sections *container.Reader, fault error) error {
	gap, err := sections.Resume()
	if err == nil && !gap.Exact && !gap.Last {
		fault = fmt.Errorf("%w; line numbers and offsets after it may be wrong", fault)
	}
	s.note(fault)
	return err
}

func (s *Salvage) note(damage error) {
	if !s.reported[damage.Error()] {
		s.reported[damage.Error()] = true
		s.report(damage)
	}
}

// absorbs reports an error if it is damage.
func (s *Salvage) absorbs(err error) bool {
	isDamage := errors.Is(err, ErrCorrupt)
	if isDamage {
		s.note(err)
	}
	return isDamage
}

// StrayZeros is [File.StrayZeros].
func (s *Salvage) StrayZeros() (int64, error) { return s.file.StrayZeros() }

// Lines is [File.Lines].
func (s *Salvage) Lines() int64 { return s.file.Lines() }

// LineOffset is [File.LineOffset]. For a line that starts in lost text, it returns where that does.
func (s *Salvage) LineOffset(line int64) (int64, error) {
	offset, err := s.file.LineOffset(line)
	if !s.absorbs(err) {
		return offset, err
	}
	offset, _, err = s.lostAt(func(end container.Extent) bool { return end.Newlines >= line-1 })
	return offset, err
}

// Shard is [File.Shard]. Where damage hides the end of a line, the runs meet at their share of the bytes.
func (s *Salvage) Shard(i, n int) (offset, length int64, err error) {
	offset, length, err = s.file.Shard(i, n)
	if !s.absorbs(err) {
		return offset, length, err
	}
	var bounds [2]int64
	bounds[0], bounds[1] = parallel.Share(s.file.Size(), i-1, n)
	for k, share := range bounds {
		if start, err := s.file.lineStartFrom(share); err == nil {
			bounds[k] = start
		} else if !s.absorbs(err) {
			return 0, 0, err
		}
	}
	return bounds[0], max(0, bounds[1]-bounds[0]), nil
}

// WriteRange is [File.WriteRange]. It returns how many bytes it wrote, which leaves out those that are lost.
func (s *Salvage) WriteRange(w io.Writer, offset, length int64) (int64, error) {
	out := &counter{w: w}
	for {
		n, err := s.file.WriteRange(out, offset, length)
		if out.err != nil || !s.absorbs(err) {
			return out.total, err
		}
		_, next, err := s.lostAt(func(end container.Extent) bool { return end.Bytes > offset+n })
		if err != nil || next-offset >= length {
			return out.total, err
		}
		length -= next - offset
		offset = next
	}
}

// lostAt returns the bounds of the first block whose end is late enough, or of its segment if that cannot be loaded.
func (s *Salvage) lostAt(lateEnough func(end container.Extent) bool) (from, to int64, err error) {
	f := s.file
	number := sort.Search(len(f.index)-1, func(i int) bool { return lateEnough(f.before[i+1]) })
	from, to = f.before[number].Bytes, f.before[number+1].Bytes
	err = f.segments.Use(number, func(loaded *segment.Segment) error {
		end := func(i int) container.Extent {
			return loaded.Before.Then(loaded.Blocks[i].Before).Then(loaded.Blocks[i].Text)
		}
		block := sort.Search(len(loaded.Blocks)-1, func(i int) bool { return lateEnough(end(i)) })
		to = end(block).Bytes
		from = to - loaded.Blocks[block].Text.Bytes
		return nil
	})
	if s.absorbs(err) {
		err = nil
	}
	return from, to, err
}
