package search

import (
	"bytes"
	"cmp"
	"fmt"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/container"
)

const (
	// MaxLineBytes bounds the memory for a line that is being joined.
	MaxLineBytes = 1 << 30
	// BinaryWindow is how near the start a NUL makes the whole text binary, as GNU grep's first buffer does.
	BinaryWindow = 96 << 10
)

// A joiner holds the line that the last excerpt left unfinished.
type joiner struct {
	partial []byte
	// start is the text before that line.
	start container.Extent
	// fed and scan serve text that arrives without a scan.
	fed  container.Extent
	scan scan
}

// feedUTF8 searches the next piece of a text that arrives whole and in order.
func (s *Searcher) feedUTF8(text []byte) error {
	j := &s.joiner
	before := j.fed
	j.fed = j.fed.Then(container.Measure(text))
	s.scanText(s.matcher, text, &j.scan)
	return s.accept(text, before, &j.scan)
}

// accept takes excerpts in order. What is left out between two is whole lines that are not selected.
func (s *Searcher) accept(text []byte, before container.Extent, found *scan) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	j := &s.joiner
	if len(j.partial) == 0 {
		j.start = before
	}
	s.NotUTF8 = s.NotUTF8 || found.notUTF8
	if s.noteEarlyNUL(before, found); found.nul >= 0 {
		from := before.Bytes + int64(found.nulLine)
		if found.nulLine == 0 {
			from = j.start.Bytes
		}
		s.reporter.binaryFrom = min(s.reporter.binaryFrom, from)
		s.reporter.firstNUL = min(s.reporter.firstNUL, before.Bytes+int64(found.nul))
	}
	if len(j.partial)+cmp.Or(found.start, len(text)) > MaxLineBytes {
		return fmt.Errorf("%w: line %d is longer than %d bytes", container.ErrLimit, j.start.Newlines+1, MaxLineBytes)
	}
	if found.start == 0 {
		j.partial = append(j.partial, text...)
		return nil
	}
	if err := s.finishLine(text[:found.start]); err != nil {
		return err
	}

	at, firstLine := found.start, before.Newlines+2
	line := firstLine
	for _, h := range found.hits {
		if err := s.passOver(text[at:h.start], before.Bytes+int64(at), line); err != nil {
			return err
		}
		if err := s.selectLine(text[h.start:h.end], before.Bytes+int64(h.start), firstLine+h.line); err != nil {
			return err
		}
		at, line = h.end, firstLine+h.line+1
	}
	if j.partial = append(j.partial, text[found.end:]...); len(j.partial) > 0 {
		j.start = container.Extent{Bytes: before.Bytes + int64(found.end), Newlines: line - 1 + int64(bytes.Count(text[at:], newline))}
	}
	return s.passOver(text[at:found.end], before.Bytes+int64(at), line)
}

func (s *Searcher) noteEarlyNUL(before container.Extent, found *scan) {
	if found.nul >= 0 && before.Bytes+int64(found.nul) < BinaryWindow {
		s.reporter.binaryFrom = 0
	}
}

func (s *Searcher) finishLine(rest []byte) error {
	j := &s.joiner
	line := append(j.partial, rest...)
	j.partial = line[:0]
	s.NotUTF8 = s.NotUTF8 || s.query.Pattern.NonASCII && !utf8.Valid(line)
	start, end := s.matcher.NextLine(line[s.markBytes(line, j.start.Bytes):])
	if (start < end) != s.query.Invert {
		return s.selectLine(line, j.start.Bytes, j.start.Newlines+1)
	}
	return s.passOver(line, j.start.Bytes, j.start.Newlines+1)
}
