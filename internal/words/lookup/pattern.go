package lookup

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method/literal"
)

// A pattern is a literal, and the places in it where tokens of one vocabulary may meet.
type pattern struct {
	text []byte // folded, if the search is
	// startsWord and endsWord say that no word goes on before or after the text.
	startsWord, endsWord bool
	// A spaced token may start at an offset in the text only if mayStart says so, and end there only if mayEnd does.
	mayStart, mayEnd []bool
}

// A span is a part of a pattern that no two tokens can share.
type span struct{ from, to int }

func (s *search) newPattern(l literal.Literal) *pattern {
	p := &pattern{}
	for _, r := range l.Text() {
		p.text = literal.Encode(p.text, r)
	}
	p.text = slices.Clone(s.normal(p.text))
	if len(p.text) == 0 {
		return p
	}
	p.startsWord = l[0] == literal.WordEdge && isWordByte(p.text[0])
	p.endsWord = l[len(l)-1] == literal.WordEdge && isWordByte(p.text[len(p.text)-1])

	p.mayStart, p.mayEnd = make([]bool, len(p.text)), make([]bool, len(p.text))
	var numberEnds, numberStarts []byte
	for i := range s.fields {
		f := &s.fields[i]
		if f.Flags()&kernel.EndsSpaced == 0 {
			numberEnds = append(numberEnds, s.normal([]byte(f.Bytes()))...)
		}
		if f.Flags()&kernel.StartsSpaced == 0 {
			numberStarts = append(numberStarts, s.normal([]byte(f.Bytes()))...)
		}
	}
	for at := 1; at < len(p.text); at++ {
		before, after := p.text[at-1], p.text[at]
		endsHere := func(token []byte) bool { return p.agrees(token, at-len(token)) }
		startsHere := func(token []byte) bool { return p.agrees(token, at) }
		p.mayStart[at] = before == ' ' || bytes.IndexByte(numberEnds, before) >= 0 || s.anyOpen(&s.openEnd, before, endsHere)
		p.mayEnd[at] = after == ' ' || bytes.IndexByte(numberStarts, after) >= 0 || s.anyOpen(&s.openStart, after, startsHere)
	}
	return p
}

// isWordByte is true of ASCII only, which errs on the safe side.
func isWordByte(b byte) bool { return b < utf8.RuneSelf && literal.IsWord(rune(b)) }

// agrees reports whether a token at an offset, which may be negative, is the same as the text wherever the two overlap.
func (p *pattern) agrees(token []byte, at int) bool {
	from, to := max(at, 0), min(at+len(token), len(p.text))
	if !bytes.Equal(token[from-at:to-at], p.text[from:to]) {
		return false
	}
	runsIn := p.startsWord && at < 0 && isWordByte(token[-at-1])
	runsOn := p.endsWord && at+len(token) > to && isWordByte(token[to-at])
	return !runsIn && !runsOn
}

// longestSpans returns up to n spans, longest first. A space is in none, since it may be implied.
func (p *pattern) longestSpans(n int) (spans []span) {
	for from, to := 0, 1; from < len(p.text); from, to = to, to+1 {
		if p.text[from] == ' ' {
			continue
		}
		for to < len(p.text) && !p.mayStart[to] && !p.mayEnd[to] {
			to++
		}
		spans = append(spans, span{from, to})
	}
	slices.SortStableFunc(spans, func(a, b span) int { return (b.to - b.from) - (a.to - a.from) })
	return spans[:min(len(spans), n)]
}

// fits reports whether the token can lie over the span.
func (p *pattern) fits(token []byte, flags byte, sp span) bool {
	for offset := 0; ; offset++ {
		skipped := bytes.Index(token[offset:], p.text[sp.from:sp.to])
		if skipped < 0 {
			return false
		}
		offset += skipped
		start := sp.from - offset
		end := start + len(token)
		canStart := start <= 0 || flags&kernel.StartsSpaced == 0 || p.mayStart[start]
		canEnd := end >= len(p.text) || flags&kernel.EndsSpaced == 0 || p.mayEnd[end]
		if canStart && canEnd && p.agrees(token, start) {
			return true
		}
	}
}
