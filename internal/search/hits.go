package search

import (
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
	// spans is room for the matches of a few lines.
	spans []match.Span
}

func (h *hits) emptied() hits { return hits{runs: h.runs[:0], spans: h.spans} }

func (h *hits) find(q *Query, lines []byte) {
	const stepBytes = 64 << 10
	m := q.Pattern.Matcher()
	for from := 0; from < len(lines); {
		to := min(from+stepBytes, len(lines)-1)
		to += len(q.firstLine(lines[to:]))
		h.spans = m.Lines(h.spans[:0], lines[from:to])
		missesFrom := from
		for _, line := range h.spans {
			if q.Invert {
				h.offer(q, lines, missesFrom, from+line.Start)
			} else {
				h.offerLine(q, lines, from+line.Start, from+line.End)
			}
			missesFrom = from + line.End
		}
		if q.Invert {
			h.offer(q, lines, missesFrom, to)
		}
		from = to
	}
	m.Release()
}

// offer takes any number of lines that the pattern has let through.
func (h *hits) offer(q *Query, lines []byte, from, to int) {
	if len(q.Tests) == 0 && from < to {
		h.add(from, to, q.countLines(lines[from:to]))
		return
	}
	for from < to {
		end := from + len(q.firstLine(lines[from:to]))
		h.offerLine(q, lines, from, end)
		from = end
	}
}

func (h *hits) offerLine(q *Query, lines []byte, from, to int) {
	if q.passesTests(lines[from : to-1]) {
		h.add(from, to, 1)
	}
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
