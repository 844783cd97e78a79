// Package lookup finds the tokens that a block must have if it holds a match.
//
// It assumes nothing of how the text was split. Two spaced tokens always have a
// space between them, so within a literal a token can end only at a space, or
// where some irregular token or a number could adjoin it. Those places cut the
// literal into spans, and every span lies within one token of the block.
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
	// maxSpans is how many spans of a literal are required together: one for each bit of a byte.
	maxSpans = 8
	// Each literal takes a scan of the tokens. With more than this, expanding the text is as quick.
	maxLiterals = 256
	// A span with more tokens than this is in every block.
	maxTokens = 1 << 13
)

// Found is the outcome of a look-up.
type Found struct {
	// A block with a match has Entries, given by position, that have all the Required bits
	// between them. If Required is 0, no block has a match.
	Entries  []vocab.Flagged
	Required byte
	// NotUTF8 says that the text is not UTF-8. It is set only if the needs go beyond ASCII.
	NotUTF8 bool
}

// A clause is positions of entries, at least one of which a block with a match has.
type clause []uint32

// A demand is clauses that all hold, strongest first. With none it says nothing, and if the first is empty it is never met.
type demand []clause

// Find is not ok if the vocabulary cannot tell, or is damaged.
func Find(a *arena.Arena, v *vocab.Vocabulary, fields []number.Field, needs *literal.Needs) (found Found, ok bool) {
	literals := 0
	for _, need := range needs.Any {
		for _, choice := range need {
			literals += len(choice)
		}
	}
	if literals > maxLiterals {
		return found, false
	}
	s, err := newSearch(a, v, fields, needs.Folded)
	if err != nil {
		return found, false
	}
	s.spansEach = min(maxSpans, 1+2*maxSpans/max(literals, 1))

	var alternatives []demand
	for _, need := range needs.Any {
		alternatives = append(alternatives, s.need(need))
	}
	if needs.Near != nil {
		alternatives = append(alternatives, s.near(needs.Near))
	}
	all := either(alternatives)
	found.NotUTF8 = needs.BeyondASCII && !s.allUTF8()
	if s.err != nil || len(all) == 0 {
		return found, false
	}
	if len(all[0]) == 0 {
		return found, true
	}
	for i, c := range all {
		found.Required |= 1 << i
		for _, position := range c {
			found.Entries = append(found.Entries, vocab.Flagged{Entry: position, Bits: 1 << i})
		}
	}
	return found, true
}

func (s *search) need(need literal.Need) (all demand) {
	for _, choice := range need {
		var alternatives []demand
		for _, l := range choice {
			alternatives = append(alternatives, s.literal(l))
		}
		all = append(all, either(alternatives)...)
	}
	return all.strongest()
}

// strongest guesses that the clauses with the fewest entries are met least often.
func (d demand) strongest() demand {
	slices.SortStableFunc(d, func(a, b clause) int { return len(a) - len(b) })
	return d[:min(len(d), maxSpans)]
}

// either returns a demand that is met wherever one of the alternatives is. Its i-th clause
// joins the i-th of each, or the last of one that has fewer.
func either(alternatives []demand) demand {
	alternatives = slices.DeleteFunc(alternatives, func(d demand) bool { return len(d) > 0 && len(d[0]) == 0 })
	clauses := 1
	for _, d := range alternatives {
		if len(d) == 0 {
			return nil
		}
		clauses = max(clauses, len(d))
	}
	joined := make(demand, clauses)
	for i := range joined {
		for _, d := range alternatives {
			joined[i] = append(joined[i], d[min(i, len(d)-1)]...)
		}
	}
	return joined
}

// near takes the tokens that are such a word, and all the entries that may be a part of one.
func (s *search) near(isNear func([]byte) bool) demand {
	lists, err := s.vocabulary.AllTokens()
	s.fail(err)
	c := clause{}
	for i := range lists {
		list := &lists[i]
		for j, flags := range list.Flags {
			text := list.Token(j)
			mayBePart := flags != token.Spaced && (!utf8.Valid(text) || bytes.ContainsFunc(text, literal.IsWord))
			if mayBePart || isNear(text) {
				c = append(c, list.Positions[j])
			}
		}
	}
	for i := range s.fields {
		c = append(c, s.fieldPosition(i))
	}
	return demand{c}
}

func (s *search) allUTF8() bool {
	lists, err := s.vocabulary.AllTokens()
	s.fail(err)
	return !slices.ContainsFunc(lists, func(l vocab.List) bool { return !utf8.Valid(l.Text) })
}
