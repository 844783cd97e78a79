package mdz

import (
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
)

// A smaller file is searched in less time than it takes to look for its indexes.
const minPlannedBytes = 4 << 10

// plan returns what the file's search indexes leave of the text, or nil for all of it.
func (f *File) plan(wish segment.Wish) *segment.Plan {
	return segment.NewPlan(f.sections, f.index, wish)
}

// eachPlannedSegment is eachSegment, but does not load a segment of which the plan, if there is one, wants nothing.
func (f *File) eachPlannedSegment(plan *segment.Plan, offset, end int64, visit func(s *segment.Segment, from, to int) error) error {
	for at := offset; at < end; {
		next := min(end, f.before[f.segmentAt(at)+1].Bytes)
		if plan.Touches(at, next) {
			if err := f.eachSegment(at, next, visit); err != nil {
				return err
			}
			if next < end {
				f.segments.Drop(f.segmentAt(at))
			}
		}
		at = next
	}
	return nil
}

// planRest is File.plan for the rest of r, whose position it keeps. Only a file that can seek and
// whose end is sound has a plan: any other is read from its start, which also finds its fault.
func (s *settings) planRest(r io.Reader, wish segment.Wish) *segment.Plan {
	if wish.Query == nil {
		return nil
	}
	rest := seekableRest(r)
	if rest == nil || rest.Size() < minPlannedBytes {
		return nil
	}
	sections, err := container.NewReader(container.FileSource(rest))
	if err != nil {
		return nil
	}
	sections.TrustSkippable = true
	segments, err := sections.Index(rest.Size())
	if err != nil {
		return nil
	}
	var textBytes int64
	for _, entry := range segments {
		textBytes += entry.Text.Bytes
	}
	if s.allowOutput(textBytes) != nil {
		return nil
	}
	return segment.NewPlan(sections, segments, wish)
}

func seekableRest(r io.Reader) *io.SectionReader {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	at, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil
	}
	if _, err := file.Seek(at, io.SeekStart); err != nil {
		return nil
	}
	return io.NewSectionReader(file, at, end-at)
}
