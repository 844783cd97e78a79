// Package search finds lines in compressed or plain text.
//
// An index and a segment's method say which blocks may hold a match, and only those are
// expanded. Workers match the whole lines of each excerpt. The searcher then joins the lines
// that cross excerpts, and adds context, in order.
package search

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"sync"
	"sync/atomic"

	"golang.org/x/text/encoding"

	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/segment"
)

// A Query is a pattern and what to report.
type Query struct {
	Pattern       *match.Pattern
	Invert        bool
	Before, After int
	// MaxCount stops after that many selected lines, if it is positive.
	MaxCount int64
	// DetectBinary reads a NUL as a line end, and marks the lines from there on.
	// With SkipBinary the search ends there instead, and nothing counts as selected.
	DetectBinary, SkipBinary bool
	// Encoding is nil for UTF-8, or for UTF-16 with a byte-order mark.
	Encoding encoding.Encoding
	// Only lines that start from From and before To are reported. To is 0 for no bound.
	From, To int64
	// NoPlaces says that the number, the offset and the gap of a line may be wrong.
	NoPlaces bool
}

// Needs returns what the stored bytes of every selected line hold, or nil if that is not known.
func (q *Query) Needs() *literal.Needs {
	if q.Invert || !q.readsStoredLines() {
		return nil
	}
	return q.Pattern.Needs()
}

// readsStoredLines tells whether the lines are those that a file's tables count, byte for byte.
func (q *Query) readsStoredLines() bool { return q.Encoding == nil && q.Pattern.LineEnd == '\n' }

func (q *Query) hasContext() bool { return q.Before > 0 || q.After > 0 }

// isWhole takes the query as New has completed it.
func (q *Query) isWhole() bool { return q.From == 0 && q.To == math.MaxInt64 }

// NeedsWholeText reports whether what is said of a line can depend on text far before it, given the text's start.
func (q *Query) NeedsWholeText(start []byte) bool {
	return q.hasContext() || q.MaxCount > 0 || !q.readsStoredLines() || charset.UTF16(start) != nil ||
		q.DetectBinary && bytes.IndexByte(start, 0) >= 0
}

// A Line is a selected line or a line of context. Its Text is valid during the call that it is passed to.
type Line struct {
	Text           []byte // without its end
	Number, Offset int64
	Context        bool
	// Gap says that lines were left out since the last one.
	Gap    bool
	Binary bool
}

// Spans yields the matches in a line that starts at the given offset. It is safe for concurrent use.
func (q *Query) Spans(line []byte, offset int64, yield func(start, end int) bool) {
	skip := q.markBytes(line, offset)
	m := q.Pattern.Matcher()
	m.Spans(line[skip:], func(start, end int) bool { return yield(skip+start, skip+end) })
	m.Release()
}

// markBytes returns the size of a byte-order mark that patterns should not see.
func (q *Query) markBytes(line []byte, offset int64) int {
	if offset == 0 && !q.Pattern.HasBOM && bytes.HasPrefix(line, []byte(charset.Mark)) {
		return len(charset.Mark)
	}
	return 0
}

// A Searcher does one search. Its text comes through one of Plain, Bytes, Stream and Blocks, and Finish ends it.
type Searcher struct {
	query Query
	ctx   context.Context
	// report is nil if lines are only counted.
	report func(*Line) error
	// plan is what the file's indexes leave of the text.
	plan    *segment.Plan
	outcome Outcome
	// seeksNUL says that a NUL would still change what is reported. Workers read it.
	seeksNUL atomic.Bool

	*buffers
	transcoder transcoder
	joiner     joiner
	reporter   reporter
	neighbours neighbours
}

// An Outcome is what a search says of the text as a whole.
type Outcome struct {
	// Selected counts the selected lines that were reported.
	Selected int64
	// NotUTF8 says that a pattern beyond ASCII met text that is not UTF-8.
	NotUTF8 bool
}

// buffers is the memory that one search leaves to the next, which matters for many small texts.
type buffers struct {
	read []byte
	// scan serves text that is searched in order, and scans the excerpts of each slot of a task.
	scan  scan
	scans [][]scan
}

var idleBuffers = sync.Pool{New: func() any { return new(buffers) }}

// pieceBytes is how much plain text is searched at a time. It is more than BinaryWindow.
const pieceBytes = 128 << 10

// These end a search early, and Finish takes them for success.
var (
	errDone   = errors.New("done")
	errBinary = errors.New("binary")
)

// New returns a Searcher that calls report for each line, in order. With a nil report it only counts, and keeps no long line.
func New(ctx context.Context, q Query, report func(*Line) error) *Searcher {
	if q.To == 0 {
		q.To = math.MaxInt64
	}
	if report == nil {
		q.Before = 0
		q.After = 0
	}
	s := &Searcher{query: q, ctx: ctx, report: report, buffers: idleBuffers.Get().(*buffers)}
	s.reporter = reporter{binaryFrom: math.MaxInt64, firstNUL: math.MaxInt64}
	s.seeksNUL.Store(q.DetectBinary && (report != nil || q.SkipBinary))
	if q.Encoding != nil {
		s.startTranscoding(q.Encoding)
	}
	return s
}

// Plain searches text that is not compressed. It reports lines as soon as they arrive.
func (s *Searcher) Plain(r io.Reader) error {
	if s.read == nil {
		s.read = make([]byte, pieceBytes)
	}
	for {
		n, err := r.Read(s.read)
		if err := s.feed(s.read[:n]); err != nil {
			return err
		}
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// Bytes is Plain for a text in memory, which it leaves as it is.
func (s *Searcher) Bytes(text []byte) error {
	for len(text) > 0 {
		piece := text[:min(len(text), pieceBytes)]
		if s.query.DetectBinary && bytes.IndexByte(piece, 0) >= 0 {
			return s.Plain(bytes.NewReader(text)) // A scan would change it.
		}
		if err := s.feed(piece); err != nil {
			return err
		}
		text = text[len(piece):]
	}
	return nil
}

// Finish takes the error that ended the input, and reports a last line that has no end.
func (s *Searcher) Finish(err error) (Outcome, error) {
	if err == nil {
		err = s.flushTranscoder()
	}
	if err == nil && s.joiner.isOpen() {
		err = s.finishLine([]byte{s.query.Pattern.LineEnd})
	}
	idleBuffers.Put(s.buffers)
	s.buffers = nil
	switch {
	case errors.Is(err, errBinary):
		return Outcome{}, nil
	case errors.Is(err, errDone):
		return s.outcome, nil
	default:
		return s.outcome, err
	}
}
