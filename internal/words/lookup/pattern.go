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
	// By offset in the text: what may end there though it does not end spaced, and what may start there likewise.
	ending, starting []Clause
}

// A span is a part of a pattern that no two tokens can share, unless they meet between two digits.
type span struct{ from, to int }

func (s *search) newPattern(l literal.Literal) *pattern {
	p := &pattern{text: slices.Clone(s.spell(l))}
	if len(p.text) == 0 {
		return p
	}
	p.startsWord = l[0] == literal.WordEdge && isWordByte(p.text[0])
	p.endsWord = l[len(l)-1] == literal.WordEdge && isWordByte(p.text[len(p.text)-1])

	// Whether something can end at an offset depends on whether it could start where it must, and the reverse.
	p.ending, p.starting = make([]Clause, len(p.text)), make([]Clause, len(p.text))
	for at := 1; at < len(p.text); at++ {
		p.ending[at].Tokens = s.open(&s.openEnd, p.text[at-1], func(token []byte, flags byte) bool {
			return p.agrees(token, at-len(token)) && p.canStart(at-len(token), flags)
		})
		s.addNumbersEnding(&p.ending[at], p, at)
	}
	for at := len(p.text) - 1; at > 0; at-- {
		p.starting[at].Tokens = s.open(&s.openStart, p.text[at], func(token []byte, flags byte) bool {
			return p.agrees(token, at) && p.canEnd(at+len(token), flags)
		})
		s.addNumbersStarting(&p.starting[at], p, at)
	}
	return p
}

// isWordByte is true of ASCII only, which errs on the safe side.
func isWordByte(b byte) bool { return b < utf8.RuneSelf && literal.IsWord(rune(b)) }

func isDigit(b byte) bool { return b-'0' < 10 }

// canStart reports whether a token with these flags can start at an offset, which may be negative.
func (p *pattern) canStart(at int, flags byte) bool {
	return at <= 0 || flags&kernel.StartsSpaced == 0 || p.text[at-1] == ' ' || p.ending[at].count() > 0
}

// canEnd reports whether a token with these flags can end at an offset, which may be past the text.
func (p *pattern) canEnd(at int, flags byte) bool {
	return at >= len(p.text) || flags&kernel.EndsSpaced == 0 || p.text[at] == ' ' || p.starting[at].count() > 0
}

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

// cuts reports whether a span ends at an offset inside the text.
func (p *pattern) cuts(at int) bool {
	if isDigit(p.text[at-1]) && isDigit(p.text[at]) {
		return false
	}
	return p.canStart(at, kernel.StartsSpaced) || p.canEnd(at, kernel.EndsSpaced)
}

// longestSpans returns up to n spans, longest first. A space is in none, since it may be implied.
func (p *pattern) longestSpans(n int) (spans []span) {
	for from, to := 0, 1; from < len(p.text); from, to = to, to+1 {
		if p.text[from] == ' ' {
			continue
		}
		for to < len(p.text) && !p.cuts(to) {
			to++
		}
		spans = append(spans, span{from, to})
	}
	slices.SortStableFunc(spans, func(a, b span) int { return p.worth(b) - p.worth(a) })
	return spans[:min(len(spans), n)]
}

func (p *pattern) isPunctuation(sp span) bool {
	return !slices.ContainsFunc(p.text[sp.from:sp.to], func(b byte) bool { return b >= utf8.RuneSelf || isWordByte(b) })
}

// worth puts any piece of a word before punctuation, which most lines have.
func (p *pattern) worth(sp span) int {
	if p.isPunctuation(sp) {
		return sp.to - sp.from
	}
	return len(p.text) + sp.to - sp.from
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
		if p.canStart(start, flags) && p.canEnd(start+len(token), flags) && p.agrees(token, start) {
			return true
		}
	}
}
