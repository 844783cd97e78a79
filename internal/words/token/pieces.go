package token

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// parts holds the masks by which compound words are cut into pieces.
//
// At each cut one of the two pieces gives up its spacing, so that no space is
// implied there: get|Value and sda|12 have a tail, 12|ms has a head, and
// read|_page has a tail that starts with the underscore. No tail starts with a
// small letter, which keeps a search for a plain word from matching many.
type parts struct {
	digit, upper, underscore Mask
	// tail has the first byte of each tail, and afterHead the byte after each head.
	tail, afterHead Mask
	// hash has the first byte of each run that is kept whole.
	hash Mask
	// alphanumeric is the bytes of words, without the underscores.
	alphanumeric Mask
}

func (s *Splitter) findPieces(text []byte) {
	p := &s.parts
	words := len(s.word) - 1
	s.fit(words, &p.digit, &p.upper, &p.underscore, &p.tail, &p.afterHead, &p.alphanumeric, &p.hash)
	clear(p.hash)
	kernel.ClassifyParts(text[:64*words], p.digit, p.upper, p.underscore)
	s.readEscapes(text)
	for i, word := range s.word {
		p.digit[i] &= word
		p.upper[i] &= word
		p.underscore[i] &= word
		p.alphanumeric[i] = word &^ p.underscore[i]
	}
	for i := range words {
		afterAlphanumeric := p.alphanumeric.before(i)
		afterDigit := p.digit.before(i)
		afterLetter := afterAlphanumeric &^ afterDigit
		afterSmall := afterLetter &^ p.upper.before(i)
		p.tail[i] = p.underscore[i]&afterAlphanumeric | p.upper[i]&afterSmall | p.digit[i]&afterLetter
		p.afterHead[i] = p.alphanumeric[i] &^ p.digit[i] & afterDigit
	}
	p.keepHashesWhole(text)
	for i := range words {
		s.bound[i] |= p.tail[i] | p.afterHead[i]
	}
}

// keepHashesWhole takes the cuts out of hashes and hexadecimal numbers, whose pieces would never be seen again.
// Nearly all have a letter after a digit, so only such runs are looked at.
func (p *parts) keepHashesWhole(text []byte) {
	for at := p.afterHead.Next(0); at >= 0; {
		from := p.alphanumeric.runStart(at)
		to := p.alphanumeric.nextClear(at)
		if isHash(text[from:to], p.afterHead.count(from, to)) {
			p.tail.unsetRange(from+1, to)
			p.afterHead.unsetRange(from, to)
			p.digit.unsetRange(from, to)
			p.hash.set(from)
		}
		at = p.afterHead.Next(to)
	}
}

func isHash(run []byte, lettersAfterDigits int) bool {
	const shortestHex, shortestOther = 4, 8
	if run[0] == '0' && run[1]|0x20 == 'x' {
		return true
	}
	if lettersAfterDigits >= 2 && len(run) >= shortestOther {
		return true
	}
	return len(run) >= shortestHex && !slices.ContainsFunc(run, func(b byte) bool { return hexValue(b) < 0 })
}

func hexValue(b byte) rune {
	switch {
	case b-'0' < 10:
		return rune(b - '0')
	case b|0x20-'a' < 6:
		return rune(b|0x20-'a') + 10
	default:
		return -1
	}
}

// EscapeBytes is the size of an escape such as \u041b.
const EscapeBytes = 6

// ParseEscape returns the UTF-16 unit of the escape with which text starts, or -1.
func ParseEscape(text []byte) (unit rune) {
	if len(text) < EscapeBytes || text[0] != '\\' || text[1] != 'u' {
		return -1
	}
	for _, b := range text[2:EscapeBytes] {
		unit = unit<<4 | hexValue(b) // A -1 leaves it negative for good.
	}
	return max(unit, -1)
}

// readEscapes classifies each backslash escape as the character that it stands for.
func (s *Splitter) readEscapes(text []byte) {
	for at := 0; at+1 < len(text); {
		if text[at] != '\\' {
			skipped := bytes.IndexByte(text[at:], '\\')
			if skipped < 0 {
				return
			}
			at += skipped
			continue
		}
		if unit := ParseEscape(text[at:]); unit >= 0 {
			s.mark(s.classes.of(unit), at, at+EscapeBytes)
			s.parts.digit.unsetRange(at, at+EscapeBytes)
			s.parts.upper.unsetRange(at, at+EscapeBytes)
			at += EscapeBytes
			continue
		}
		if next := text[at+1]; next == 'n' || next == 'r' || next == 't' {
			s.word.unset(at + 1)
		}
		at += 2
	}
}

// keepWhole makes one token of a claimed part of the text.
func (s *Splitter) keepWhole(from, to int) {
	s.word.setRange(from, to)
	s.bound.unsetRange(from, to)
	s.bound.set(from)
	s.bound.set(to)
	if s.word.Has(from - 1) {
		s.parts.tail.set(from)
	}
	if s.word.Has(to) {
		s.parts.afterHead.set(to)
	}
}
