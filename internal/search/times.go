package search

import (
	"bytes"
	"io"

	"github.com/mdz/mdz/internal/input/stamp"
)

// A line without a time has that of the line before. A worker knows that for all the lines of an excerpt but the
// heirs, which precede its first time. It searches those as if they were in the window, and the Searcher, which
// sees the excerpts in order, then keeps or drops what was found.

// findInWindow searches the runs of an excerpt's whole lines that are in the window, or may be.
func (out *scan) findInWindow(q *Query, lines []byte) {
	times := stamp.Reader{Rules: q.TimeRules}
	out.heirBytes = len(lines)
	isInside := false
	from := 0
	for next := 0; next < len(lines); {
		at := next
		next += bytes.IndexByte(lines[at:], q.Pattern.LineEnd) + 1
		s := times.Read(lines[at : next-1])
		out.trail.Add(s)
		if !s.IsTime() {
			continue
		}
		out.heirBytes = min(out.heirBytes, at)
		if q.Window.Holds(s) == isInside {
			continue
		}
		if isInside {
			out.hits.find(q, lines[out.heirBytes:at], from-out.heirBytes)
		}
		isInside = !isInside
		from = at
	}
	if isInside {
		out.hits.find(q, lines[out.heirBytes:], from-out.heirBytes)
	}
	out.heirs.find(q, lines[:out.heirBytes], 0)
}

// takeHeirs takes the lines before an excerpt's first time, and the times of those after them. It returns the place after the heirs.
func (s *Searcher) takeHeirs(lines []byte, found *scan, at place) (place, error) {
	heirs := &found.heirs
	if !s.query.Window.Holds(s.trail.Last) {
		heirs = new(hits)
	}
	s.trail.Join(found.trail)
	return s.takeLines(lines, heirs, at)
}

// isInWindow takes the next line, without its end.
func (s *Searcher) isInWindow(line []byte) bool {
	if s.query.Window == nil {
		return true
	}
	times := stamp.Reader{Rules: s.query.TimeRules}
	s.trail.Add(times.Read(line))
	return s.query.Window.Holds(s.trail.Last)
}

// passTo follows the times of the text before an offset that the plan has left out.
func (s *Searcher) passTo(offset int64) {
	if s.plan != nil {
		s.plan.PassTo(offset, &s.trail)
	}
}

// LookBack returns where a search must start to know the time that the line at an offset inherits.
// It may be earlier than it need be.
func (q *Query) LookBack(text io.ReaderAt, offset int64) (int64, error) {
	if q.Window == nil {
		return offset, nil
	}
	const firstStep, longestStep = 4 << 10, 1 << 20
	times := stamp.Reader{Rules: q.TimeRules}
	for step := int64(firstStep); offset > step; step = min(4*step, longestStep) {
		offset -= step
		piece := make([]byte, step)
		if _, err := text.ReadAt(piece, offset); err != nil && err != io.EOF {
			return 0, err
		}
		// Only whole lines count, and none that a NUL might end.
		first, last := bytes.IndexByte(piece, '\n'), bytes.LastIndexByte(piece, '\n')
		if first < last && bytes.IndexByte(piece, 0) < 0 && times.Summarise(piece[first+1:last]).Timed > 0 {
			return offset, nil
		}
	}
	return 0, nil
}
