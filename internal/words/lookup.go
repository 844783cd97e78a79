package words

import (
	"bytes"
	"math"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/segment/literal"
	"github.com/mdz/mdz/internal/words/vocab"
)

// maxLookups bounds the scans of a vocabulary. Past it, expanding the text is as quick.
const maxLookups = 512

// neededTokens returns tokens of which every matching line holds at least one, or
// false when the vocabulary cannot tell.
//
// It assumes nothing of how the text was split. A piece of a literal has no
// space, so it lies within one token or else overlaps a token that is not
// spaced: two spaced tokens always have a space between them.
func neededTokens(v *vocab.Vocabulary, needs *literal.Needs) (tokens []int, ok bool) {
	if needs.Near != nil {
		tokens = nearTokens(v, needs.Near)
	}
	f := filter{vocabulary: v, folded: needs.Folded}
	for _, n := range needs.Any {
		cheapest := candidates{cost: math.Inf(1)}
		for _, c := range n {
			cheapest = cheaper(cheapest, f.anyOf(c))
		}
		if math.IsInf(cheapest.cost, 1) {
			return nil, false
		}
		tokens = append(tokens, cheapest.tokens...)
	}
	return tokens, true
}

func nearTokens(v *vocab.Vocabulary, near func([]byte) bool) (tokens []int) {
	for i := range v.Tokens {
		text := v.Token(i)
		if i < v.Unspaced {
			// It may be part of a longer word.
			if !utf8.Valid(text) || bytes.ContainsFunc(text, literal.IsWord) {
				tokens = append(tokens, i)
			}
		} else if near(text) {
			tokens = append(tokens, i)
		}
	}
	return tokens
}

type candidates struct {
	tokens []int
	cost   float64 // a guess at their uses: short tokens are the common ones
}

func cheaper(a, b candidates) candidates {
	if b.cost < a.cost {
		return b
	}
	return a
}

type filter struct {
	vocabulary *vocab.Vocabulary
	folded     bool
	lookups    int
	buffer     []byte
}

// A piece is part of a literal. Its flags say that a word cannot go on before or after it.
type piece struct {
	text                 literal.Literal
	startsWord, endsWord bool
}

func (f *filter) anyOf(c literal.Choice) (all candidates) {
	const fewPieces = 6
	for _, l := range c {
		pieces := piecesOf(l)
		slices.SortStableFunc(pieces, func(a, b piece) int { return len(b.text) - len(a.text) })
		cheapest := candidates{cost: math.Inf(1)}
		for _, p := range pieces[:min(len(pieces), fewPieces)] {
			if f.lookups++; f.lookups <= maxLookups && cheapest.cost > 0 {
				cheapest = cheaper(cheapest, f.holding(p, cheapest.cost))
			}
		}
		all.tokens, all.cost = append(all.tokens, cheapest.tokens...), all.cost+cheapest.cost
	}
	return all
}

// piecesOf cuts a literal about where the compressor cuts text. Other cuts would be right too, but would find more tokens.
func piecesOf(l literal.Literal) (pieces []piece) {
	standsAlone := func(r rune) bool { return r > 0x2e7f && !unicode.Is(unicode.Hangul, r) }
	for from, to := 0, 1; from < len(l); from, to = to, to+1 {
		if l[from] == literal.WordEdge || l[from] == ' ' {
			continue
		}
		isWord := literal.IsWord(l[from])
		for to < len(l) && l[to] != literal.WordEdge && l[to] != ' ' && literal.IsWord(l[to]) == isWord &&
			(literal.IsStray(l[to]) && literal.IsStray(l[from]) || !standsAlone(l[from]) && !standsAlone(l[to])) {
			to++
		}
		pieces = append(pieces, piece{l[from:to], isWord && from > 0 && !literal.IsWord(l[from-1]), isWord && to < len(l) && !literal.IsWord(l[to])})
	}
	return pieces
}

// holding stops once its cost reaches the bound, since the piece can then no longer be the cheapest.
func (f *filter) holding(p piece, bound float64) (c candidates) {
	v := f.vocabulary
	var wanted []byte
	for _, r := range p.text {
		wanted = literal.Encode(wanted, r)
	}
	wanted = slices.Clone(f.normal(wanted))
	add := func(token int) {
		c.tokens, c.cost = append(c.tokens, token), c.cost+math.Pow(3, -float64(min(utf8.RuneCount(v.Token(token)), 12)))
	}
	for i := range v.Unspaced {
		if text := v.Token(i); f.folded && !utf8.Valid(text) || overlaps(f.normal(text), wanted) {
			add(i)
		}
	}
	var fingerprint kernel.Fingerprint
	literal.Allow(&fingerprint, 0, p.text.RarestPart(), f.folded)
	v.Find(&fingerprint, func(token int) bool {
		if p.within(f.normal(v.Token(token)), wanted) {
			add(token)
		}
		return c.cost < bound
	})
	return c
}

// normal returns text in the form that is compared. The result is valid until the next call.
func (f *filter) normal(text []byte) []byte {
	if !f.folded {
		return text
	}
	f.buffer = literal.AppendFolded(f.buffer[:0], text)
	return f.buffer
}

func (p piece) within(token, wanted []byte) bool {
	isLetter := func(at int) bool {
		return at >= 0 && at < len(token) && token[at] < utf8.RuneSelf && literal.IsWord(rune(token[at]))
	}
	for at := 0; ; at++ {
		i := bytes.Index(token[at:], wanted)
		if i < 0 {
			return false
		}
		if at += i; (!p.startsWord || !isLetter(at-1)) && (!p.endsWord || !isLetter(at+len(wanted))) {
			return true
		}
	}
}

// overlaps reports whether wanted can run out of either end of the token, and agree with it.
func overlaps(token, wanted []byte) bool {
	for i, b := range wanted {
		if i > 0 && b == token[0] {
			if n := min(len(token), len(wanted)-i); bytes.Equal(token[:n], wanted[i:i+n]) {
				return true
			}
		}
		if i+1 < len(wanted) && b == token[len(token)-1] && bytes.HasSuffix(token, wanted[:i+1]) {
			return true
		}
	}
	return false
}
