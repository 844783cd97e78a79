// Package lookup finds the tokens and numbers that a line must have if it holds a match.
//
// It assumes nothing of how the text was split. Two spaced tokens always have a
// space between them, so within a literal a token can end only at a space, or
// where some irregular token or a number could adjoin it. Those places cut the
// literal into spans, and every span lies within one token or number of the line.
//
// Nearly any two digits could be parted so, and yet they hardly ever are. So a span goes on
// across them, and its clause also takes whatever could adjoin something there.
package lookup

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/internal/words/vocab"
)

const (
	// MaxClauses gives each clause a bit of a byte.
	MaxClauses = 8
	// Each literal takes a scan of the tokens. With more than this, expanding the text is as quick.
	maxLiterals = 256
	// Each span takes a scan too. Beyond the first of each literal, all the literals share this many.
	sharedSpans = 16
	// A span with more tokens than this is in every block.
	maxTokens = 1 << 13
)

// Found is the outcome of a look-up.
type Found struct {
	// A line with a match meets all the Clauses. If there are none, no line has a match.
	Clauses []Clause
	// InNumbers is false only if no match can have a part of a number.
	InNumbers bool
	// NotUTF8 says that the text is not UTF-8. It is set only if the needs go beyond ASCII.
	NotUTF8 bool
}

// Find is not ok if the vocabulary cannot tell, or is damaged.
func Find(a *arena.Arena, v *vocab.Vocabulary, fields []number.Field, needs *literal.Needs) (found Found, ok bool) {
	s := &search{vocabulary: v, fields: fields, folded: needs.Folded}
	s.noteBytes()
	literals := s.count(needs)
	if literals > maxLiterals {
		return found, false
	}
	s.spansEach = min(MaxClauses, 1+sharedSpans/max(literals, 1))
	if literals > 0 {
		s.listIrregular(a)
	}

	var alternatives []demand
	for _, need := range needs.Any {
		alternatives = append(alternatives, s.need(need))
	}
	if needs.Near != nil {
		alternatives = append(alternatives, s.near(needs.Near))
	}
	all := either(alternatives)
	found.InNumbers = s.inNumbers || needs.Near != nil
	found.NotUTF8 = needs.BeyondASCII && !s.allUTF8()
	if s.err != nil || len(all) == 0 {
		return found, false
	}
	if !all.isNever() {
		found.Clauses = all
	}
	return found, true
}

// count returns the number of literals that must be looked up.
func (s *search) count(needs *literal.Needs) (literals int) {
	for _, need := range needs.Any {
		for _, l := range slices.Concat(need...) {
			if s.maySpell(l) {
				literals++
			}
		}
	}
	return literals
}

func (s *search) need(need literal.Need) (all demand) {
	for _, choice := range need {
		var alternatives []demand
		for _, l := range choice {
			alternatives = append(alternatives, s.literal(l))
		}
		all = append(all, either(alternatives)...).strongest()
		if all.isNever() {
			break
		}
	}
	return all
}

// near takes the tokens that are such a word, and all that may be a part of one.
func (s *search) near(isNear func([]byte) bool) demand {
	lists, err := s.vocabulary.AllTokens()
	s.fail(err)
	var c Clause
	for i := range lists {
		list := &lists[i]
		for j, flags := range list.Flags {
			text := list.Token(j)
			mayBePart := flags != token.Spaced && (!utf8.Valid(text) || bytes.ContainsFunc(text, literal.IsWord))
			if mayBePart || isNear(text) {
				c.Tokens = append(c.Tokens, list.Positions[j])
			}
		}
	}
	for i := range s.fields {
		c.Numbers = append(c.Numbers, Number{i, number.AnyValue})
	}
	return demand{c}
}

func (s *search) allUTF8() bool {
	lists, err := s.vocabulary.AllTokens()
	s.fail(err)
	return !slices.ContainsFunc(lists, func(l vocab.List) bool { return !utf8.Valid(l.Text) })
}
