// Package literal is the language in which a search tells a method or an index
// what text a match must hold.
package literal

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// WordEdge in a literal says that no word goes on across that place.
const WordEdge = -1

// A Literal is characters that stand together in a line.
type Literal []rune

// A Choice is literals of which a match holds at least one.
type Choice []Literal

// A Need is choices that a match meets all of.
type Need []Choice

// Needs describes every line that a search can select.
type Needs struct {
	// Any lists needs of which such a line meets at least one.
	Any []Need
	// Folded says that the literals stand in any letter case.
	Folded bool
	// Near, if set, also selects lines with a word that it accepts. A word is a whole run of
	// characters for which IsWord holds. Near is given any text, and judges the words in it.
	Near func(text []byte) bool
	// Complete says that every match is one of the literals, with nothing more to it than what stands at its edges.
	Complete bool
	// BeyondASCII says that the search cares whether the text is UTF-8.
	BeyondASCII bool
}

// Text returns the literal without its word edges.
func (l Literal) Text() Literal {
	return slices.DeleteFunc(slices.Clone(l), func(r rune) bool { return r == WordEdge })
}

// Shortest returns the length in characters of the shortest literal.
func (c Choice) Shortest() int {
	least := len(c[0].Text())
	for _, l := range c[1:] {
		least = min(least, len(l.Text()))
	}
	return least
}

// Strongest returns the choice that is likely to be met least often.
func (n Need) Strongest() Choice {
	return slices.MaxFunc(n, func(a, b Choice) int { return cmp.Or(a.Shortest()-b.Shortest(), len(b)-len(a)) })
}

// RarestPart guesses which few characters of the literal are least common in text.
func (l Literal) RarestPart() Literal {
	const commonFirst = " etaoinsrhldcumfpgwyb,.vk"
	text := l.Text()
	best, highest := text, -1
	for at := 0; at+kernel.FingerprintBytes <= len(text); at++ {
		part, rarity := text[at:at+kernel.FingerprintBytes], 0
		for _, r := range part {
			rarity += int(min(uint(strings.IndexRune(commonFirst, r)), uint(len(commonFirst))))
		}
		if rarity > highest {
			best, highest = part, rarity
		}
	}
	return best
}

// Allow lets the start of text pass in a lane, in any case if folded.
func Allow(f *kernel.Fingerprint, lane int, text Literal, folded bool) {
	var from func(offset int, rest Literal)
	from = func(offset int, rest Literal) {
		if offset >= kernel.FingerprintBytes {
			return
		}
		if len(rest) == 0 {
			f.Allow(lane, offset, 0, 0)
			from(offset+1, nil)
			return
		}
		for r := rest[0]; ; {
			spelled := Encode(nil, r)
			for i, b := range spelled[:min(len(spelled), kernel.FingerprintBytes-offset)] {
				f.Allow(lane, offset+i, b, 0xff)
			}
			from(offset+len(spelled), rest[1:])
			if r = unicode.SimpleFold(r); !folded || r == rest[0] {
				return
			}
		}
	}
	from(0, text)
}
