package search

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/input/stamp"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/segment"
)

const (
	// MaxLineBytes bounds a line that may have to be reported.
	MaxLineBytes = 1 << 30
	// A line's first reusedLineBytes are kept in memory that serves the next. Of a line that is only counted, no more are kept.
	reusedLineBytes = 1 << 20
	// BinaryWindow is how near the start a NUL makes the whole text binary, as GNU grep's first buffer does.
	BinaryWindow = 96 << 10
)

// A joiner holds the line that the last excerpt left unfinished.
type joiner struct {
	// seen is where the last excerpt ended.
	seen int64
	// fed is the text that has come through feedUTF8.
	fed container.Extent

	// start is the place of the unfinished line. Its text so far is first and then rest, or else has gone to long.
	// The rest is pieces that are copied apart, since one growing buffer would leave several times its size behind.
	start place
	first []byte
	rest  [][]byte
	size  int
	long  *match.LongLine
	// broken says that the start of the unfinished line is lost, so that the rest of it is dropped.
	broken bool
	// hits is room for judging the line.
	hits hits
}

// A place is where a line starts.
type place struct{ offset, number int64 }

// after returns the place that follows the given lines.
func (p place) after(text []byte, lines int64) place {
	return place{p.offset + int64(len(text)), p.number + lines}
}

func (j *joiner) isOpen() bool { return j.size > 0 || j.long != nil }

// feedUTF8 searches the next piece of a text that arrives whole and in order.
func (s *Searcher) feedUTF8(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	j := &s.joiner
	e := segment.Excerpt{Text: text, Before: j.fed}
	isOpen := text[len(text)-1] != s.query.Pattern.LineEnd
	j.fed = j.fed.Then(container.Extent{Bytes: int64(len(text)), Newlines: s.query.countLines(text), Open: isOpen})
	return s.scanAndAccept(e)
}

func (s *Searcher) scanAndAccept(e segment.Excerpt) error {
	s.query.scan(e, &s.scan)
	return s.accept(e, &s.scan)
}

// accept takes excerpts in order. No line that is left out between two, wholly or in part, is selected.
func (s *Searcher) accept(e segment.Excerpt, found *scan) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	if e.Loss != nil {
		return s.lose(e)
	}
	j := &s.joiner
	j.broken = j.broken && e.Before.Open
	s.passTo(e.Before.Bytes)
	at := place{e.Before.Bytes, e.Before.Newlines + 1}
	if !j.isOpen() || at.offset > j.seen {
		j.startLine(at)
	}
	j.seen = at.offset + int64(len(e.Text))
	s.outcome.NotUTF8 = s.outcome.NotUTF8 || found.notUTF8
	if found.nul >= 0 {
		s.noteNUL(at.offset, found)
	}

	if found.start > 0 {
		if err := s.finishLine(e.Text[:found.start]); err != nil {
			return err
		}
		j.broken = false
		at = at.after(e.Text[:found.start], 1)
	}
	if found.end > 0 {
		next, err := s.takeScanned(e.Text[found.start:found.end], found, at)
		if err != nil {
			return err
		}
		j.startLine(next)
	}
	if found.nul >= 0 && s.query.SkipBinary {
		return errBinary
	}
	return s.extendLine(e.Text[found.end:])
}

// takeScanned takes an excerpt's whole lines, and returns the place after them.
func (s *Searcher) takeScanned(lines []byte, found *scan, at place) (_ place, err error) {
	s.noteLines(lines)
	if s.query.Window != nil {
		if at, err = s.takeHeirs(lines[:found.heirBytes], found, at); err != nil {
			return at, err
		}
	}
	if s.isSurvey && !s.seeksObject() && !s.seeksTime() {
		return at, errDone
	}
	return s.takeLines(lines[found.heirBytes:], &found.hits, at)
}

// lose drops the lines that touch lost text. Neither context nor a time reaches across it.
func (s *Searcher) lose(e segment.Excerpt) error {
	j, r := &s.joiner, &s.reporter
	j.startLine(place{})
	j.seen = e.End()
	j.broken = true
	s.passTo(e.End())
	s.trail.Last = stamp.Stamp{}
	r.owed = 0
	r.held = r.held[:0]
	r.heldLines = 0
	return s.endIfDone()
}

// noteNUL takes the scan of the excerpt at offset.
func (s *Searcher) noteNUL(offset int64, found *scan) {
	r := &s.reporter
	nul := offset + int64(found.nul)
	binaryFrom := offset + int64(found.nulLine)
	switch {
	case nul < BinaryWindow:
		binaryFrom = 0
	case found.nulLine == 0:
		binaryFrom = s.joiner.start.offset
	}
	r.binaryFrom = min(r.binaryFrom, binaryFrom)
	r.firstNUL = min(r.firstNUL, nul)
	if s.plan != nil {
		s.plan.FoundNUL()
	}
}

func (j *joiner) startLine(at place) {
	j.start = at
	j.first = j.first[:0]
	j.rest = nil
	j.size = 0
	j.long = nil
}

func (s *Searcher) extendLine(piece []byte) error {
	j := &s.joiner
	switch {
	case len(piece) == 0 || j.broken:
	case j.long != nil:
		s.addToLongLine(piece)
	case s.report == nil && !s.query.HasTests() && j.size >= reusedLineBytes:
		j.long = s.query.Pattern.LongLine()
		start := j.text()
		s.addToLongLine(start[s.query.markBytes(start, j.start.offset):])
		s.addToLongLine(piece)
	case j.size+len(piece) > MaxLineBytes:
		return fmt.Errorf("%w: line %d is longer than %d bytes", container.ErrLimit, j.start.number, MaxLineBytes)
	default:
		j.keep(piece)
	}
	return nil
}

func (j *joiner) keep(piece []byte) {
	if len(j.rest) == 0 && len(j.first) < reusedLineBytes {
		j.first = append(j.first, piece...)
	} else {
		j.rest = append(j.rest, bytes.Clone(piece))
	}
	j.size += len(piece)
}

// text returns the line so far in one piece.
func (j *joiner) text() []byte {
	if len(j.rest) == 0 {
		return j.first
	}
	return slices.Concat(slices.Insert(j.rest, 0, j.first)...)
}

func (s *Searcher) addToLongLine(piece []byte) {
	s.joiner.long.Add(piece)
	// The characters at the ends of a piece may be cut.
	if s.query.Pattern.NonASCII && len(piece) > 2*utf8.UTFMax {
		inner := piece[literal.CharacterStart(piece, utf8.UTFMax):literal.CharacterStart(piece, len(piece)-1)]
		s.outcome.NotUTF8 = s.outcome.NotUTF8 || !utf8.Valid(inner)
	}
}

// finishLine takes the rest of the unfinished line, with its end.
func (s *Searcher) finishLine(rest []byte) error {
	j, q := &s.joiner, &s.query
	if j.broken {
		return nil
	}
	if j.long != nil {
		s.addToLongLine(rest[:len(rest)-1])
		// Nothing is reported, so the line's end can stand for it.
		return s.takeLine(rest[len(rest)-1:], j.long.End() != q.Invert, j.start)
	}
	if j.size+len(rest)-1 > MaxLineBytes {
		return s.extendLine(rest)
	}
	j.keep(rest)
	line := j.text()
	s.outcome.NotUTF8 = s.outcome.NotUTF8 || q.caresForUTF8() && !utf8.Valid(line)
	s.noteLines(line)
	if s.isInWindow(line[:len(line)-1]) {
		j.hits = j.hits.emptied()
		j.hits.find(q, line, q.markBytes(line, j.start.offset))
		s.evidence.noteHits(&j.hits)
		return s.takeLine(line, j.hits.count > 0, j.start)
	}
	return s.takeLine(line, false, j.start)
}
