package search

import (
	"cmp"
	"encoding/binary"

	"github.com/mdz/mdz/internal/search/match"
)

// hits lists the selected lines among some whole lines. It is hardly larger than they are, even if all are empty.
type hits struct {
	count int64
	// runs holds two varints for each run of selected lines but the last: the bytes since the run before, and its own.
	runs []byte
	// listed is where the runs end, and last is the one after them.
	listed int
	last   match.Span
	// unjudged is the first error from a test.
	unjudged error
	// These are room for a few lines that match, and a few that pass each test.
	spans, passing []match.Span
}

func (h *hits) emptied() hits { return hits{runs: h.runs[:0], spans: h.spans, passing: h.passing} }

// find searches whole lines from an offset on. An earlier call may have searched some before that.
func (h *hits) find(q *Query, lines []byte, from int) {
	const stepBytes = 64 << 10
	m := q.Pattern.Matcher()
	for from < len(lines) {
		to := min(from+stepBytes, len(lines)-1)
		to += len(q.firstLine(lines[to:]))
		switch {
		case !q.AnyLine:
			h.match(q, m, lines[:to], from)
		case !q.Invert:
			h.offer(q, q.Tests, lines, from, to)
		}
		from = to
	}
	m.Release()
}

func (h *hits) match(q *Query, m *match.Matcher, lines []byte, from int) {
	h.spans = m.Lines(h.spans[:0], lines[from:])
	missesFrom := from
	for _, line := range h.spans {
		switch {
		case q.Invert:
			h.offer(q, q.Tests, lines, missesFrom, from+line.Start)
		case len(q.Tests) == 0:
			h.add(from+line.Start, from+line.End, 1)
		default:
			h.offer(q, q.Tests, lines, from+line.Start, from+line.End)
		}
		missesFrom = from + line.End
	}
	if q.Invert {
		h.offer(q, q.Tests, lines, missesFrom, len(lines))
	}
}

// offer takes any number of lines that the pattern has let through, and the tests that they have still to pass.
func (h *hits) offer(q *Query, tests []Test, lines []byte, from, to int) {
	if from == to {
		return
	}
	if len(tests) == 0 {
		h.add(from, to, q.countLines(lines[from:to]))
		return
	}
	earlier := len(h.passing)
	var err error
	h.passing, err = tests[0].Lines(h.passing, lines[from:to], q.Pattern.LineEnd)
	h.unjudged = cmp.Or(h.unjudged, err)
	for _, line := range h.passing[earlier:] {
		h.offer(q, tests[1:], lines, from+line.Start, from+line.End)
	}
	h.passing = h.passing[:earlier]
}

func (h *hits) add(from, to int, count int64) {
	h.count += count
	if from > h.last.End {
		if h.last.End > 0 {
			h.runs = binary.AppendUvarint(h.runs, uint64(h.last.Start-h.listed))
			h.runs = binary.AppendUvarint(h.runs, uint64(h.last.End-h.last.Start))
			h.listed = h.last.End
		}
		h.last.Start = from
	}
	h.last.End = to
}

// each yields the start and the end of each run.
func (h *hits) each(yield func(start, end int) bool) {
	end := 0
	for rest := h.runs; len(rest) > 0; {
		gap, gapBytes := binary.Uvarint(rest)
		size, sizeBytes := binary.Uvarint(rest[gapBytes:])
		rest = rest[gapBytes+sizeBytes:]
		start := end + int(gap)
		end = start + int(size)
		if !yield(start, end) {
			return
		}
	}
	if h.last.End > 0 {
		yield(h.last.Start, h.last.End)
	}
}
