package match

import (
	"errors"
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method/literal"
)

// maxFuzzyRunes keeps the cost of comparing two words small.
const maxFuzzyRunes = 255

// fuzzy is the words of a fuzzy search. It has no state, so goroutines can share it.
type fuzzy struct {
	options Options
	words   []fuzzyWord
	// reach is the most bytes that a match can span.
	reach int
	// fingerprint, if set, passes some place within every match.
	fingerprint *kernel.Fingerprint
}

type fuzzyWord struct {
	// runes is folded if case is ignored.
	runes []rune
	// isJoined says that it has a character that is no letter, as "don't" has. A match may then
	// have such characters too. It still starts where a word does, and ends where one does.
	isJoined bool
}

func compileFuzzy(patterns []string, o Options) (*fuzzy, error) {
	if o.Edits < 0 || o.Edits > maxFuzzyRunes || o.WholeLines {
		return nil, fmt.Errorf("%w: a fuzzy search allows 0 to %d edits, and matches words rather than lines", ErrPattern, maxFuzzyRunes)
	}
	f := &fuzzy{options: o}
	var pieces literal.Choice
	for _, pattern := range patterns {
		runes := literal.AppendRunes(nil, []byte(pattern))
		if len(runes) == 0 || len(runes) > maxFuzzyRunes || slices.ContainsFunc(runes, unicode.IsSpace) {
			return nil, patternError(pattern, fmt.Errorf("a fuzzy search takes one word of up to %d characters", maxFuzzyRunes))
		}
		if !literal.IsWord(runes[0]) || !literal.IsWord(runes[len(runes)-1]) {
			return nil, patternError(pattern, errors.New("the word of a fuzzy search starts and ends with a letter or digit"))
		}
		for i, r := range runes {
			runes[i] = f.compared(r)
		}
		word := fuzzyWord{runes, slices.ContainsFunc(runes, func(r rune) bool { return !literal.IsWord(r) })}
		f.words = append(f.words, word)
		f.reach = max(f.reach, utf8.UTFMax*(len(runes)+o.Edits))
		pieces = append(pieces, f.pieces(word)...)
	}
	const telling = 2
	if len(pieces) > 0 && pieces.Shortest() >= telling {
		f.fingerprint = fingerprintOf(pieces, o.IgnoreCase)
	}
	return f, nil
}

func (f *fuzzy) compared(r rune) rune {
	if f.options.IgnoreCase {
		return literal.Fold(r)
	}
	return r
}

// pieces cuts a word in one piece more than there are edits, so every match holds one of them unchanged.
func (f *fuzzy) pieces(word fuzzyWord) (pieces literal.Choice) {
	count := f.options.Edits + 1
	for i := range count {
		pieces = append(pieces, word.runes[len(word.runes)*i/count:len(word.runes)*(i+1)/count])
	}
	return pieces
}

// addNeeds names pieces where it must, since Near judges only single words, and where they are long enough to serve an index.
func (f *fuzzy) addNeeds(needs *literal.Needs) bool {
	const longPiece = 5
	near := fuzzy{options: f.options, reach: f.reach}
	for _, word := range f.words {
		pieces := f.pieces(word)
		switch shortest := pieces.Shortest(); {
		case !word.isJoined && shortest < longPiece:
			near.words = append(near.words, word)
		case shortest == 0:
			return false
		default:
			needs.Any = append(needs.Any, literal.Need{pieces})
		}
	}
	if len(near.words) > 0 {
		needs.Near = func(text []byte) bool { return near.firstIn(text, 0, len(text)).End > 0 }
	}
	return true
}

// next returns the first match that starts at from or later. Its End is 0 if there is none.
func (f *fuzzy) next(text []byte, from int) fuzzyMatch {
	if f.fingerprint == nil {
		return f.firstIn(text, from, len(text))
	}
	for from < len(text) {
		at := from + f.fingerprint.Find(text[from:])
		if at == len(text) {
			break
		}
		from = max(from, literal.CharacterStart(text, max(at-f.reach, 0)))
		_, size := utf8.DecodeRune(text[at:])
		if m := f.firstIn(text, from, at+size); m.End > 0 {
			return m
		}
		from = at + size
	}
	return fuzzyMatch{}
}

type fuzzyMatch struct {
	Span
	edits int
}

// firstIn tries the words that start in text[from:to].
func (f *fuzzy) firstIn(text []byte, from, to int) fuzzyMatch {
	var row [maxFuzzyRunes + 1]uint16
	at := from
	if last, _ := utf8.DecodeLastRune(text[:from]); literal.IsWord(last) {
		at, _ = wordEnd(text[:to], from)
	}
	for at < to {
		end, length := wordEnd(text[:min(len(text), at+f.reach+utf8.UTFMax)], at)
		if length == 0 {
			_, size := utf8.DecodeRune(text[at:])
			at += size
			continue
		}
		if m := f.closestAt(text, at, length, row[:]); m.End > 0 {
			return m
		}
		at = end
		if at < to {
			at, _ = wordEnd(text[:to], at)
		}
	}
	return fuzzyMatch{}
}

// wordEnd returns where the word that goes on at at ends, and how many characters lie up to there.
func wordEnd(text []byte, at int) (end, length int) {
	for ; at < len(text); length++ {
		r, size := utf8.DecodeRune(text[at:])
		if !literal.IsWord(r) {
			break
		}
		at += size
	}
	return at, length
}

// closestAt returns the match at start with the fewest edits, and of those the longest.
// The text's word there has length characters, or more than any match.
//
// After each character of the text, row[j] is the Levenshtein distance between the text so far and
// the first j characters of the word. No later distance is less than the least in the row.
func (f *fuzzy) closestAt(text []byte, start, length int, row []uint16) fuzzyMatch {
	best := fuzzyMatch{Span: Span{Start: start}, edits: f.options.Edits}
	lineEnd := rune(f.options.lineEnd().Byte)
	for _, word := range f.words {
		if surplus := length - len(word.runes); surplus > best.edits || -surplus > best.edits && !word.isJoined {
			continue
		}
		row := row[:len(word.runes)+1]
		for j := range row {
			row[j] = uint16(j)
		}
		inWord := false
		for at, least := start, 0; least <= best.edits; {
			r, size := literal.Decode(text[at:])
			isWord := literal.IsWord(r)
			edits := int(row[len(word.runes)])
			if inWord && !isWord && (edits < best.edits || edits == best.edits && at > best.End) {
				best = fuzzyMatch{Span{start, at}, edits}
			}
			if size == 0 || r == lineEnd || !isWord && !word.isJoined {
				break
			}
			least = advanceRow(row, word.runes, f.compared(r))
			inWord = isWord
			at += size
		}
	}
	return best
}

// advanceRow takes in one more character of the text, and returns the least distance in the row.
func advanceRow(row []uint16, word []rune, r rune) int {
	diagonal := row[0]
	row[0]++
	least := row[0]
	for j, wanted := range word {
		replaced := diagonal
		if r != wanted {
			replaced++
		}
		diagonal = row[j+1]
		row[j+1] = min(replaced, row[j]+1, diagonal+1)
		least = min(least, row[j+1])
	}
	return int(least)
}

type fuzzyEngine struct {
	*fuzzy
	line []byte
}

func (e *fuzzyEngine) lines(found []int, text []byte) []int {
	for m := e.fuzzy.next(text, 0); m.End > 0; {
		found = append(found, m.Start)
		m = e.fuzzy.next(text, lineEnd(text, m.Start, e.options.lineEnd().Byte))
	}
	return found
}

func (e *fuzzyEngine) matchesIn(line []byte) cursor {
	e.line = line
	return e
}

// next leaves out a first word that only costs edits, as "I" does in "I don't".
func (e *fuzzyEngine) next(from int) (start, end int) {
	m := e.fuzzy.next(e.line, from)
	if m.End == 0 {
		return -1, -1
	}
	for {
		_, size := utf8.DecodeRune(e.line[m.Start:])
		inner := e.firstIn(e.line, m.Start+size, m.End)
		if inner.End == 0 || inner.edits >= m.edits {
			return m.Start, m.End
		}
		m = inner
	}
}
