package match

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
)

// An engine is one goroutine's means to match one kind of pattern.
type engine interface {
	// lines appends an offset within each matching line of text, which is whole lines.
	lines(found []int, text []byte) []int
	// matchesIn takes a line without its end. The cursor is valid until the engine's next call.
	matchesIn(line []byte) cursor
}

// A cursor finds the matches of one line.
type cursor interface {
	// next returns the leftmost and then longest match that starts at from or later and
	// is not empty, or -1. From must not go back between calls.
	next(from int) (start, end int)
}

// A Span is a part of a text.
type Span struct{ Start, End int }

// A Matcher is one goroutine's engines for a Pattern.
type Matcher struct {
	pattern *Pattern
	engines []engine
	found   []int
}

// Matcher returns engines for the caller alone, if possible ones that have been used and released.
func (p *Pattern) Matcher() *Matcher {
	if m, ok := p.matchers.Get().(*Matcher); ok {
		return m
	}
	m := &Matcher{pattern: p}
	if p.expressions != nil {
		m.engines = append(m.engines, newExpressionEngine(p.expressions))
	}
	if p.texts != nil {
		m.engines = append(m.engines, &textEngine{texts: p.texts})
	}
	if p.fuzzy != nil {
		m.engines = append(m.engines, &fuzzyEngine{fuzzy: p.fuzzy})
	}
	return m
}

// Release leaves the Matcher, and the states that it has built, to a later caller.
func (m *Matcher) Release() { m.pattern.matchers.Put(m) }

// Lines appends the matching lines of text, with their ends. Text is whole lines.
func (m *Matcher) Lines(lines []Span, text []byte) []Span {
	m.found = m.found[:0]
	for _, e := range m.engines {
		m.found = e.lines(m.found, text)
	}
	if len(m.engines) > 1 {
		slices.Sort(m.found)
	}
	end := 0
	for _, at := range m.found {
		if at >= end {
			start := end + LastLineStart(text[end:at], m.pattern.LineEnd)
			end = lineEnd(text, at, m.pattern.LineEnd)
			lines = append(lines, Span{start, end})
		}
	}
	return lines
}

// Spans calls yield with each match in a line without its end, but not with empty ones.
func (m *Matcher) Spans(line []byte, yield func(start, end int) bool) {
	line = m.pattern.options.trimReturn(line)
	// Each engine's next match holds until another's has passed its start.
	type offer struct {
		Span
		cursor cursor
	}
	offers := make([]offer, 0, 2)
	for _, e := range m.engines {
		offers = append(offers, offer{Span{-1, -1}, e.matchesIn(line)})
	}
	for from := 0; ; {
		best := Span{len(line), len(line)}
		for i := range offers {
			o := &offers[i]
			if o.Start < from {
				if o.Start, o.End = o.cursor.next(from); o.Start < 0 {
					o.Span = Span{len(line), len(line)}
				}
			}
			if o.Start < best.Start || o.Start == best.Start && o.End > best.End {
				best = o.Span
			}
		}
		if best.Start == len(line) || !yield(best.Start, best.End) {
			return
		}
		from = best.End
	}
}

func (o *Options) trimReturn(line []byte) []byte {
	if o.CRLF {
		return bytes.TrimSuffix(line, []byte{'\r'})
	}
	return line
}

// lineEnd returns the offset after the line that holds text[at], or len(text).
func lineEnd(text []byte, at int, end byte) int {
	if i := bytes.IndexByte(text[at:], end); i >= 0 {
		return at + i + 1
	}
	return len(text)
}

// LastLineStart returns the offset after the last line end in text, or 0. It looks at eight bytes at
// a time, which bytes.LastIndexByte does not.
func LastLineStart(text []byte, end byte) int {
	const ones = 0x0101010101010101
	at := len(text)
	for ; at >= 8; at -= 8 {
		differences := binary.LittleEndian.Uint64(text[at-8:]) ^ uint64(end)*ones
		// The top bit of each byte of nonzero says whether that byte differs.
		nonzero := differences&(0x7f*ones) + 0x7f*ones | differences
		if ends := ^nonzero & (0x80 * ones); ends != 0 {
			return at - bits.LeadingZeros64(ends)/8
		}
	}
	return bytes.LastIndexByte(text[:at], end) + 1
}
