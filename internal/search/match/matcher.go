package match

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/segment/literal"
)

// A Matcher is one goroutine's engine for a Pattern.
type Matcher struct {
	pattern *Pattern
	walker  *walker
	dfa     *dfa
	threads [2][]thread

	word []rune
	row  []int
}

// NewMatcher returns an engine for the pattern.
func (p *Pattern) NewMatcher() *Matcher {
	m := &Matcher{pattern: p}
	if !p.options.Fuzzy {
		m.walker = newWalker(p.program)
		m.dfa = newDFA(m.walker, p.options.CRLF)
	}
	return m
}

// NextLine returns the first matching line of text, with its newline, or
// len(text) twice. Text is whole lines, each with a newline.
func (m *Matcher) NextLine(text []byte) (start, end int) {
	var at int
	switch {
	case m.pattern.options.Fuzzy:
		at, _ = m.nextWord(text, 0)
	case m.pattern.fingerprint != nil:
		at = m.findNearLiterals(text)
	default:
		at = m.dfa.find(text)
	}
	if at < 0 {
		return len(text), len(text)
	}
	return lineStartBefore(text, at), lineEnd(text, at)
}

// findNearLiterals runs the automaton only around the places that may hold a literal: over
// their lines, or over no more than a match can span.
func (m *Matcher) findNearLiterals(text []byte) int {
	const lookahead = utf8.UTFMax + 1
	fingerprint, reach := m.pattern.fingerprint, m.pattern.reach
	for at := fingerprint.Find(text); at < len(text); at += fingerprint.Find(text[at:]) {
		var start, end int
		if reach > 0 {
			start, end = max(at-reach, 0), min(at+reach+lookahead, len(text))
			start, at = literal.CharacterStart(text, start), at+1
		} else {
			start, end = lineStartBefore(text, at), lineEnd(text, at)
			at = end
		}
		if found := m.dfa.findFrom(startAfter(sideBefore(text[:start])), text[start:end]); found >= 0 {
			return start + found
		}
	}
	return -1
}

// lineStartBefore looks at eight bytes at a time, which bytes.LastIndexByte does not.
func lineStartBefore(text []byte, at int) int {
	const ones = 0x0101010101010101
	for ; at >= 8; at -= 8 {
		x := binary.LittleEndian.Uint64(text[at-8:]) ^ '\n'*ones
		if newlines := ^(x&(0x7f*ones) + 0x7f*ones | x) & (0x80 * ones); newlines != 0 {
			return at - bits.LeadingZeros64(newlines)/8
		}
	}
	return bytes.LastIndexByte(text[:at], '\n') + 1
}

// Spans calls yield with each match in a line without its newline, but not with empty ones.
func (m *Matcher) Spans(line []byte, yield func(start, end int) bool) {
	next := m.nextSpan
	if m.pattern.options.Fuzzy {
		next = m.nextWord
	}
	if m.pattern.options.CRLF {
		line = bytes.TrimSuffix(line, []byte{'\r'})
	}
	for start, end := next(line, 0); start >= 0 && yield(start, end); {
		start, end = next(line, end)
	}
}

// Needs returns what every matching line holds, or nil if that is not known. Its Near uses the Matcher.
func (m *Matcher) Needs() *literal.Needs {
	p := m.pattern
	needs := &literal.Needs{Any: p.needs, Folded: p.foldNeeds, BeyondASCII: p.NonASCII}
	if p.options.Fuzzy {
		needs.Near = func(text []byte) bool {
			start, _ := m.nextWord(text, 0)
			return start >= 0
		}
	} else if p.needs == nil {
		return nil
	}
	return needs
}
