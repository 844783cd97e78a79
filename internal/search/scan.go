package search

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/internal/input/stamp"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/segment"
)

// A scan is what a worker found in an excerpt.
type scan struct {
	// The excerpt's whole lines lie from start to end. What precedes them finishes a line,
	// and what follows starts one. Both are 0 if no line ends in the excerpt.
	start, end int
	// With a window, the first heirBytes of those have no time of their own. The hits are among the rest.
	heirBytes   int
	heirs, hits hits
	trail       stamp.Trail
	// nul is the offset of the first NUL, or -1, and nulLine is that of its line.
	nul, nulLine int
	notUTF8      bool
}

// scan may change the excerpt's text. It is safe for concurrent use.
func (q *Query) scan(e segment.Excerpt, out *scan) {
	text, lineEnd := e.Text, q.Pattern.LineEnd
	*out = scan{heirs: out.heirs.emptied(), hits: out.hits.emptied(), nul: -1}
	if e.Loss != nil {
		return
	}
	if q.DetectBinary {
		out.nul = bytes.IndexByte(text, 0)
	}
	if out.nul >= 0 {
		out.nulLine = match.LastLineStart(text[:out.nul], '\n')
		endLinesAtNULs(text[out.nul:])
	}
	// The joiner takes a line that began earlier, or that may start with a byte-order mark.
	if e.Before.Open || e.Before.Bytes == 0 && text[0] == charset.Mark[0] {
		out.start = bytes.IndexByte(text, lineEnd) + 1
		if out.start == 0 {
			return
		}
	}
	out.end = match.LastLineStart(text, lineEnd)
	lines := text[out.start:out.end]
	out.notUTF8 = q.caresForUTF8() && !utf8.Valid(lines)
	if q.Window != nil {
		out.findInWindow(q, lines)
	} else {
		out.hits.find(q, lines, 0)
	}
}

// endLinesAtNULs turns each NUL into a newline.
func endLinesAtNULs(text []byte) {
	const ones = 0x0101010101010101
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64(text)
		// The top bit of each byte of nonzero says whether that byte has any bit set.
		nonzero := word&(0x7f*ones) + 0x7f*ones | word
		binary.LittleEndian.PutUint64(text, word|(^nonzero>>7&ones)*'\n')
	}
	for i, b := range text {
		if b == 0 {
			text[i] = '\n'
		}
	}
}

// countLines counts the line ends in text.
func (q *Query) countLines(text []byte) int64 {
	return int64(bytes.Count(text, []byte{q.Pattern.LineEnd}))
}

// firstLine returns the first of some whole lines, with its end.
func (q *Query) firstLine(lines []byte) []byte {
	return lines[:bytes.IndexByte(lines, q.Pattern.LineEnd)+1]
}
