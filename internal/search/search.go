// Package search finds lines in compressed or plain text.
//
// For a words segment the vocabulary says which codewords a match needs, and
// only blocks that hold one are expanded. Workers match the whole lines of each
// excerpt. The searcher then joins the lines that cross excerpts, and adds
// context, in order.
package search

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"

	"golang.org/x/text/encoding"

	"github.com/mdz/mdz/internal/search/charset"
	"github.com/mdz/mdz/internal/search/match"
)

// A Query is a pattern and what to report.
type Query struct {
	Pattern       *match.Pattern
	Invert        bool
	Before, After int
	// MaxCount stops after that many selected lines, if it is positive.
	MaxCount int64
	// DetectBinary reads a NUL as a line end, and marks the lines from there on.
	DetectBinary bool
	// Encoding is nil for UTF-8, or for UTF-16 with a byte-order mark.
	Encoding encoding.Encoding
	// Only lines that start from From and before To are reported. To is 0 for no bound.
	From, To int64
}

// NeedsWholeText reports whether what is said of a line can depend on text far before it, given the text's start.
func (q *Query) NeedsWholeText(start []byte) bool {
	return q.Before > 0 || q.After > 0 || q.MaxCount > 0 || q.Encoding != nil || charset.UTF16(start) != nil ||
		q.DetectBinary && bytes.IndexByte(start, 0) >= 0
}

// A Line is a selected line or a line of context. It is valid during the call that it is passed to.
type Line struct {
	Text           []byte // without its newline
	Number, Offset int64
	Context        bool
	// Gap says that lines were left out since the last one.
	Gap    bool
	Binary bool

	searcher *Searcher
}

// Spans yields the matches in the line.
func (l *Line) Spans(yield func(start, end int) bool) {
	skip := l.searcher.markBytes(l.Text, l.Offset)
	l.searcher.matcher.Spans(l.Text[skip:], func(start, end int) bool { return yield(skip+start, skip+end) })
}

// A Searcher does one search.
type Searcher struct {
	// Selected counts the selected lines that were reported.
	Selected int64
	// NotUTF8 says that a pattern beyond ASCII met text that is not UTF-8.
	NotUTF8 bool

	query   Query
	ctx     context.Context
	report  func(*Line) error
	matcher *match.Matcher

	transcoder transcoder
	joiner     joiner
	reporter   reporter
	workers    workers
}

// errDone ends a search early, and Finish takes it for success.
var errDone = errors.New("done")

// New returns a Searcher that calls report for each line, in order.
func New(ctx context.Context, q Query, report func(*Line) error) *Searcher {
	if q.To == 0 {
		q.To = math.MaxInt64
	}
	s := &Searcher{query: q, ctx: ctx, report: report, matcher: q.Pattern.NewMatcher()}
	s.reporter.binaryFrom, s.reporter.firstNUL = math.MaxInt64, math.MaxInt64
	if q.Encoding != nil {
		s.startTranscoding(q.Encoding)
	}
	return s
}

// Plain searches text that is not compressed. It reports lines as soon as they arrive.
func (s *Searcher) Plain(r io.Reader) error {
	buffer := make([]byte, 256<<10)
	for {
		n, err := r.Read(buffer)
		if n > 0 {
			if err := s.feed(buffer[:n]); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// Finish takes the error that ended the input, and reports a last line that has no newline.
func (s *Searcher) Finish(err error) error {
	if err == nil {
		err = s.flushTranscoder()
	}
	if err == nil && len(s.joiner.partial) > 0 {
		err = s.finishLine([]byte{'\n'})
	}
	if errors.Is(err, errDone) {
		return nil
	}
	return err
}

// markBytes returns the size of a byte-order mark that patterns should not see.
func (s *Searcher) markBytes(line []byte, offset int64) int {
	if offset == 0 && !s.query.Pattern.HasBOM && bytes.HasPrefix(line, []byte(charset.Mark)) {
		return len(charset.Mark)
	}
	return 0
}
