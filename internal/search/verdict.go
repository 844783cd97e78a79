package search

import (
	"bytes"
	"cmp"
	"errors"
	"math"

	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/search/plan"
)

// These say that a text cannot answer a query, which must not pass for an answer of no lines.
var (
	ErrNoTime  = errors.New("the times of the lines cannot be read")
	ErrNotJSON = errors.New("no line is a JSON object")
)

// evidence is what a search has seen of whether the text suits the query. It does not depend on what was spared.
type evidence struct {
	hasLine, hasObject bool
	// unjudged tells of a line that might have been selected, had a test been able to judge it.
	unjudged error
}

func (e *evidence) noteHits(found *hits) { e.unjudged = cmp.Or(e.unjudged, found.unjudged) }

// noteLines takes any whole lines of the text.
func (s *Searcher) noteLines(lines []byte) {
	e, q := &s.evidence, &s.query
	e.hasLine = e.hasLine || len(lines) > 0
	if !s.seeksObject() {
		return
	}
	judge := q.Fields.Judge()
	defer judge.Release()
	for line := range bytes.SplitSeq(lines, []byte{q.Pattern.LineEnd}) {
		if judge.IsObject(line) {
			e.hasObject = true
			return
		}
	}
}

func (s *Searcher) seeksObject() bool { return s.query.Fields != nil && !s.evidence.hasObject }

func (s *Searcher) seeksTime() bool { return s.query.Window != nil && s.trail.Timed == 0 }

// verdict follows a search that has come to the end of its text.
func (s *Searcher) verdict() error {
	// What a search of a part has not seen may be in the rest.
	mayHaveTime := s.seeksTime() && !s.query.isWhole()
	if s.file.Segments != nil && (s.seeksObject() || mayHaveTime) {
		if err := s.survey(); err != nil {
			return err
		}
	}
	if !s.evidence.hasLine && s.trail.Timed == 0 {
		return nil
	}
	if fault := s.trail.Fault(); s.query.Window != nil && fault != nil {
		return method.Mark(ErrNoTime, fault)
	}
	switch {
	case s.evidence.unjudged != nil:
		return s.evidence.unjudged
	case s.seeksObject():
		return ErrNotJSON
	default:
		return nil
	}
}

// survey reads the file from its start, sparing and selecting nothing, until it has seen what the search has not.
func (s *Searcher) survey() error {
	q := s.query
	q.AnyLine = true
	q.Invert = true
	q.SkipBinary = false
	q.From = 0
	q.To = math.MaxInt64
	q.needs = func() plan.Needs { return plan.Needs{} }
	all := New(s.ctx, q, nil)
	all.isSurvey = true
	all.evidence.hasObject = s.evidence.hasObject
	all.trail.Timed = s.trail.Timed
	err := all.flush(all.Packed(s.file, 0, 0))
	s.evidence.hasLine = s.evidence.hasLine || all.evidence.hasLine
	s.evidence.hasObject = all.evidence.hasObject
	if s.seeksTime() {
		s.trail.Join(all.trail)
	}
	if errors.Is(err, errDone) {
		return nil
	}
	return err
}
