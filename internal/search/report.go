package search

import (
	"github.com/mdz/mdz/internal/search/match"
)

// A reporter adds context to the selected lines, and counts them.
type reporter struct {
	line Line
	// count is the number of selected lines, reported or not.
	count int64
	// lastEnd is where the last line that was selected or context ended, or 0.
	lastEnd int64
	// Lines are binary from binaryFrom on, and have no number after firstNUL.
	binaryFrom, firstNUL int64
	// owed is how many more lines follow the last selected one.
	owed int
	// held is the last lines that were passed over, which may precede a selected one.
	held      []byte
	heldLines int
}

func (s *Searcher) isFull() bool { return s.query.MaxCount > 0 && s.reporter.count == s.query.MaxCount }

// takeLines takes whole lines and those of them that are selected, and returns the place after them.
func (s *Searcher) takeLines(lines []byte, found *hits, at place) (place, error) {
	q := &s.query
	s.evidence.noteHits(found)
	if s.report == nil && q.isWhole() && !q.SkipBinary {
		return at.after(lines, 0), s.countSelected(found.count) // No number is reported.
	}
	done := 0
	for start, end := range found.each {
		var err error
		if at, err = s.takeOthers(lines[done:start], at); err != nil {
			return at, err
		}
		for done = start; done < end; {
			line := q.firstLine(lines[done:end])
			if err = s.selectLine(line, at); err != nil {
				return at, err
			}
			at = at.after(line, 1)
			done += len(line)
		}
	}
	return s.takeOthers(lines[done:], at)
}

func (s *Searcher) countSelected(selected int64) error {
	if s.query.MaxCount > 0 {
		selected = min(selected, s.query.MaxCount-s.reporter.count)
	}
	s.reporter.count += selected
	s.outcome.Selected += selected
	return s.endIfDone()
}

// takeOthers takes whole lines that are not selected, and returns the place after them.
func (s *Searcher) takeOthers(lines []byte, at place) (place, error) {
	if len(lines) == 0 {
		return at, nil
	}
	return at.after(lines, s.query.countLines(lines)), s.passOver(lines, at)
}

// takeLine takes one line with its end.
func (s *Searcher) takeLine(line []byte, isSelected bool, at place) error {
	if isSelected {
		return s.selectLine(line, at)
	}
	return s.passOver(line, at)
}

func (s *Searcher) selectLine(line []byte, at place) error {
	r := &s.reporter
	if s.isFull() {
		return s.passOver(line, at)
	}
	for ; r.heldLines > 0; r.heldLines-- {
		earlier := s.query.firstLine(r.held)
		if err := s.emit(earlier, place{at.offset - int64(len(r.held)), at.number - int64(r.heldLines)}, asContext); err != nil {
			return err
		}
		r.held = r.held[len(earlier):]
	}
	r.count++
	r.owed = s.query.After
	if err := s.emit(line, at, asSelected); err != nil {
		return err
	}
	return s.endIfDone()
}

func (s *Searcher) endIfDone() error {
	if s.reporter.owed == 0 && s.isFull() {
		return errDone
	}
	return nil
}

// passOver takes whole lines that are not selected.
func (s *Searcher) passOver(lines []byte, at place) error {
	r := &s.reporter
	for ; r.owed > 0 && len(lines) > 0; r.owed-- {
		line := s.query.firstLine(lines)
		if err := s.emit(line, at, asContext); err != nil {
			return err
		}
		at = at.after(line, 1)
		lines = lines[len(line):]
	}
	s.hold(lines)
	return s.endIfDone()
}

// hold keeps the last of these lines and of those held before, as many as may precede a selected one.
func (s *Searcher) hold(lines []byte) {
	r := &s.reporter
	start := len(lines)
	for kept := 0; kept < s.query.Before && start > 0; kept++ {
		start = match.LastLineStart(lines[:start-1], s.query.Pattern.LineEnd)
		if r.heldLines < s.query.Before {
			r.heldLines++
		} else {
			r.held = r.held[len(s.query.firstLine(r.held)):]
		}
	}
	r.held = append(r.held, lines[start:]...)
}

// A role is why a line is reported.
type role int

const (
	asSelected role = iota
	asContext
)

func (s *Searcher) emit(line []byte, at place, why role) error {
	r := &s.reporter
	gap := r.lastEnd > 0 && at.offset > r.lastEnd
	r.lastEnd = at.offset + int64(len(line))
	isBinary := at.offset >= r.binaryFrom
	switch {
	case isBinary && s.query.SkipBinary:
		return errBinary
	case at.offset >= s.query.To:
		return errDone
	case at.offset < s.query.From:
		return nil
	}
	if why == asSelected {
		s.outcome.Selected++
	}
	if s.report == nil {
		return nil
	}
	r.line = Line{Text: line[:len(line)-1], Number: at.number, Offset: at.offset, Context: why == asContext, Gap: gap, Binary: isBinary}
	if at.offset > r.firstNUL {
		r.line.Number = 0
	}
	return s.report(&r.line)
}
