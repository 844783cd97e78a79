package search

import (
	"bytes"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/search/match"
)

// A scan is what a worker found in an excerpt.
type scan struct {
	// The excerpt's whole lines lie from start to end. What precedes them
	// finishes a line, and what follows starts one.
	start, end int
	hits       []hit
	// nul is the offset of the first NUL, and nulLine that of its line. Both are -1 if there is none.
	nul, nulLine int
	notUTF8      bool
}

// A hit is a selected line, with its newline.
type hit struct {
	start, end int
	// line counts the newlines from the scan's start.
	line int64
}

var newline = []byte{'\n'}

// scanText may change text. The first line is always left to the joiner, since it may have begun earlier.
func (s *Searcher) scanText(m *match.Matcher, text []byte, out *scan) {
	out.nul, out.nulLine, out.hits = -1, -1, out.hits[:0]
	if s.query.DetectBinary {
		if out.nul = bytes.IndexByte(text, 0); out.nul >= 0 {
			out.nulLine = bytes.LastIndexByte(text[:out.nul], '\n') + 1
			for i, b := range text[out.nul:] {
				if b == 0 {
					text[out.nul+i] = '\n'
				}
			}
		}
	}
	if out.start, out.end = bytes.IndexByte(text, '\n')+1, 0; out.start > 0 {
		out.end = bytes.LastIndexByte(text, '\n') + 1
	}
	out.notUTF8 = s.query.Pattern.NonASCII && !utf8.Valid(text[out.start:out.end])

	var line int64
	for at := out.start; at < out.end; line++ {
		start, end := m.NextLine(text[at:out.end])
		start, end = at+start, at+end
		if s.query.Invert {
			for ; at < start; line++ {
				next := at + bytes.IndexByte(text[at:], '\n') + 1
				out.hits, at = append(out.hits, hit{at, next, line}), next
			}
		} else if start < end {
			line += int64(bytes.Count(text[at:start], newline))
			out.hits = append(out.hits, hit{start, end, line})
		}
		at = end
	}
}
