package search

import "bytes"

// A reporter adds context to the selected lines, and counts them.
type reporter struct {
	line    Line
	count   int64 // of selected lines, reported or not
	lastEnd int64 // of the last line, or 0
	// Lines are binary from binaryFrom on, and have no number after firstNUL.
	binaryFrom, firstNUL int64
	// owed is how many more lines follow the last selected one.
	owed int
	// held is the last lines that were passed over, which may precede a selected one.
	held      []byte
	heldLines int
}

func (s *Searcher) isFull() bool { return s.query.MaxCount > 0 && s.reporter.count == s.query.MaxCount }

// selectLine takes a line with its newline.
func (s *Searcher) selectLine(line []byte, offset, number int64) error {
	r := &s.reporter
	if s.isFull() {
		return s.passOver(line, offset, number)
	}
	for ; r.heldLines > 0; r.heldLines-- {
		n := bytes.IndexByte(r.held, '\n') + 1
		if err := s.emit(r.held[:n], offset-int64(len(r.held)), number-int64(r.heldLines), true); err != nil {
			return err
		}
		r.held = r.held[n:]
	}
	r.count, r.owed = r.count+1, s.query.After
	if err := s.emit(line, offset, number, false); err != nil {
		return err
	}
	return s.passOver(nil, 0, 0)
}

// passOver takes whole lines that are not selected.
func (s *Searcher) passOver(lines []byte, offset, number int64) error {
	r := &s.reporter
	for ; r.owed > 0 && len(lines) > 0; r.owed-- {
		n := bytes.IndexByte(lines, '\n') + 1
		if err := s.emit(lines[:n], offset, number, true); err != nil {
			return err
		}
		lines, offset, number = lines[n:], offset+int64(n), number+1
	}
	if r.owed == 0 && s.isFull() {
		return errDone
	}
	start := len(lines)
	for kept := 0; kept < s.query.Before && start > 0; kept++ {
		start = bytes.LastIndexByte(lines[:start-1], '\n') + 1
		if r.heldLines < s.query.Before {
			r.heldLines++
		} else {
			r.held = r.held[bytes.IndexByte(r.held, '\n')+1:]
		}
	}
	r.held = append(r.held, lines[start:]...)
	return nil
}

func (s *Searcher) emit(line []byte, offset, number int64, context bool) error {
	r := &s.reporter
	gap := r.lastEnd > 0 && offset > r.lastEnd
	if r.lastEnd = offset + int64(len(line)); offset > r.firstNUL {
		number = 0
	}
	if offset >= s.query.To {
		return errDone
	}
	if offset < s.query.From {
		return nil
	}
	if !context {
		s.Selected++
	}
	r.line = Line{line[:len(line)-1], number, offset, context, gap, offset >= r.binaryFrom, s}
	return s.report(&r.line)
}
