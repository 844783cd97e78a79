// Package search finds lines in compressed or plain text.
//
// A query has needs, which only spare work, and tests, which decide. Package plan turns the needs
// into excerpts of a compressed file, and plain text is one excerpt after another. Workers select
// among the whole lines of each. The Searcher then joins the lines that cross excerpts, and adds
// context, in order.
package search

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"sync"

	"github.com/mdz/mdz/internal/input/stamp"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/search/plan"
)

// A Searcher does one search. Its text comes through one of Plain, Bytes and Packed, and Finish ends it.
type Searcher struct {
	query Query
	ctx   context.Context
	// report is nil if lines are only counted.
	report func(*Line) error
	// These two are set if the text is compressed.
	file plan.File
	plan *plan.Plan

	outcome Outcome
	// trail follows the times of the lines so far, if there is a window.
	trail    stamp.Trail
	evidence evidence
	// isSurvey says that the search is only for evidence.
	isSurvey bool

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
	// StrayZeros is that of the plan.
	StrayZeros int64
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
	if q.Encoding != nil {
		s.startTranscoding(q.Encoding)
	}
	return s
}

// A Shard is plain text of which only the Index-th of Count runs of whole lines is to be reported.
type Shard struct {
	*io.SectionReader
	Index, Count int
}

// Plain searches text that is not compressed, which may be a Shard. It reports lines as soon as they arrive.
func (s *Searcher) Plain(r io.Reader) error {
	if shard, ok := r.(Shard); ok {
		from, to := parallel.Share(shard.Size(), shard.Index-1, shard.Count)
		s.query.From = from
		if shard.Index < shard.Count { // In another encoding the text may be longer.
			s.query.To = to
		}
	}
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

// flush takes the error that ended the input, and reports a last line that has no end.
func (s *Searcher) flush(err error) error {
	if err == nil {
		err = s.flushTranscoder()
	}
	if err == nil && s.joiner.isOpen() {
		err = s.finishLine([]byte{s.query.Pattern.LineEnd})
	}
	s.passTo(math.MaxInt64)
	idleBuffers.Put(s.buffers)
	s.buffers = nil
	return err
}

// Finish takes the error that ended the input. It reports the last line, and says what is wrong with the text as a whole.
func (s *Searcher) Finish(err error) (Outcome, error) {
	if err = s.flush(err); err == nil && s.query.HasTests() {
		err = s.verdict()
	}
	isSkipped := errors.Is(err, errBinary)
	if isSkipped || errors.Is(err, errDone) {
		err = nil
	}
	if s.plan != nil {
		s.outcome.NotUTF8 = s.outcome.NotUTF8 || s.plan.NotUTF8()
		s.outcome.StrayZeros = s.plan.StrayZeros
		err = s.plan.WithDamage(err)
	}
	if isSkipped {
		return Outcome{}, err
	}
	return s.outcome, err
}
