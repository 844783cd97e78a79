package match

import (
	"fmt"
	"slices"

	"github.com/mdz/mdz/internal/segment/literal"
)

// maxFuzzyRunes keeps the cost of comparing two words small.
const maxFuzzyRunes = 255

func (p *Pattern) compileFuzzy(patterns []string) error {
	if p.options.Edits < 0 || p.options.Edits > maxFuzzyRunes || p.options.WholeLines {
		return fmt.Errorf("%w: a fuzzy search allows 0 to %d edits, and matches words rather than lines", ErrPattern, maxFuzzyRunes)
	}
	for _, pattern := range patterns {
		word := literal.AppendRunes(nil, []byte(pattern))
		if len(word) == 0 || len(word) > maxFuzzyRunes || slices.ContainsFunc(word, isNotWord) {
			return fmt.Errorf("%w %.80q: a fuzzy search takes one word of up to %d letters and digits", ErrPattern, pattern, maxFuzzyRunes)
		}
		p.words = append(p.words, p.folded(word))
	}
	return nil
}

func isNotWord(r rune) bool { return !literal.IsWord(r) }

func (p *Pattern) folded(word []rune) []rune {
	if p.options.IgnoreCase {
		for i, r := range word {
			word[i] = literal.Fold(r)
		}
	}
	return word
}

// nextWord returns the first word at from or later that is near enough to one of the patterns, or -1.
func (m *Matcher) nextWord(text []byte, from int) (start, end int) {
	for end = from; end < len(text); {
		start, m.word = end, m.word[:0]
		r, size := literal.Decode(text[end:])
		for ; literal.IsWord(r); r, size = literal.Decode(text[end:]) {
			if end += size; len(m.word) <= 2*maxFuzzyRunes {
				m.word = append(m.word, r)
			}
		}
		if len(m.word) > 0 && m.isNear(m.pattern.folded(m.word)) {
			return start, end
		}
		end += size
	}
	return -1, -1
}

func (m *Matcher) isNear(word []rune) bool {
	return slices.ContainsFunc(m.pattern.words, func(wanted []rune) bool { return m.within(word, wanted, m.pattern.options.Edits) })
}

// within reports whether the Levenshtein distance is at most edits.
func (m *Matcher) within(a, b []rune, edits int) bool {
	if max(len(a)-len(b), len(b)-len(a)) > edits {
		return false
	}
	row := m.row[:0]
	for j := range len(b) + 1 {
		row = append(row, j)
	}
	m.row = row
	for i, x := range a {
		diagonal, least := row[0], i+1
		row[0] = i + 1
		for j, y := range b {
			if x != y {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
			least = min(least, row[j+1])
		}
		if least > edits {
			return false
		}
	}
	return row[len(b)] <= edits
}
