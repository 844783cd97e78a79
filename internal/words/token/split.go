// Package token splits text into tokens and numbers them.
//
// Words (letters, marks, digits and underscore) alternate with separators.
// Words are "spaced": a single space between two of them is implied and is not
// a token. Only the compressor splits text, so these rules are not part of the
// format.
package token

import (
	"math/bits"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/segment/literal"
)

// MaxLen is the length of the longest token. A longer run is cut into tokens that are not spaced.
const MaxLen = 255

// A Splitter holds the tokens of one piece of text at a time.
type Splitter struct {
	Arena *arena.Arena
	// DoubleByte reads a high byte and the byte after it as one character, as in GBK and Shift JIS.
	DoubleByte bool

	text                     []byte // a padded copy
	word, space, high, bound []uint64
	starts, ends             []uint32
	classes                  classCache
}

// Split finds the tokens of text, which is not empty, and returns their number.
func (s *Splitter) Split(text []byte) int {
	words := len(text)/64 + 1
	padded := arena.Fit(s.Arena, &s.text, 64*words+64)
	clear(padded[copy(padded, text):])
	word := arena.Fit(s.Arena, &s.word, words+1)
	space := arena.Fit(s.Arena, &s.space, words)
	bound := arena.Fit(s.Arena, &s.bound, words)
	kernel.Classify(padded[:64*words], word, space, arena.Fit(s.Arena, &s.high, words))
	word[words] = 0
	clear(bound)
	s.classifyHighBytes(text)

	var carry uint64
	for i := range bound {
		bound[i] |= word[i] ^ (word[i]<<1 | carry)
		carry = word[i] >> 63
	}
	setBit(bound, 0)
	setBit(bound, len(text))
	s.cutLongRuns()

	// The space mask becomes the token starts, and the bound mask their ends.
	var wordCarry, impliedCarry uint64
	for i := range bound {
		implied := space[i] & (word[i]<<1 | wordCarry) & (word[i]>>1 | word[i+1]<<63)
		space[i] = bound[i] &^ implied
		bound[i] &^= implied<<1 | impliedCarry
		wordCarry, impliedCarry = word[i]>>63, implied>>63
	}
	bound[0] &^= 1
	room := kernel.PositionsRoom(space)
	kernel.Positions(space, 0, arena.Fit(s.Arena, &s.starts, room))
	n := kernel.Positions(bound, 0, arena.Fit(s.Arena, &s.ends, room))
	s.starts, s.ends = s.starts[:n], s.ends[:n]
	return n
}

// Token returns one token of the last Split.
func (s *Splitter) Token(i int) (text []byte, spaced bool) {
	start := s.starts[i]
	return s.text[start:s.ends[i]], s.word[start/64]>>(start%64)&1 != 0
}

func (s *Splitter) classifyHighBytes(text []byte) {
	at := 0
	for i, mask := range s.high {
		for mask != 0 {
			next := 64*i + bits.TrailingZeros64(mask)
			if next >= at {
				at = next + s.classifyCharacter(text, next)
			}
			mask &= ^uint64(0) << (at - 64*i)
		}
	}
}

// classifyCharacter returns the size of the character at text[at].
func (s *Splitter) classifyCharacter(text []byte, at int) int {
	r, size := utf8.DecodeRune(text[at:])
	kind := letter // Bytes that are not UTF-8 are the letters of some code page.
	if s.DoubleByte {
		kind, size = ideograph, min(2, len(text)-at)
	} else if size > 1 {
		kind = s.classes.of(r)
	}
	switch kind {
	case letter:
		ones := uint64(1)<<size - 1
		s.word[at/64] |= ones << (at % 64)
		s.word[at/64+1] |= ones >> (64 - at%64)
	case ideograph:
		clearBit(s.word, at+size-1) // The second of a pair may be an ASCII letter.
		setBit(s.bound, at)
		setBit(s.bound, at+size)
	}
	return size
}

func (s *Splitter) cutLongRuns() {
	last := 0
	for i, mask := range s.bound {
		if mask == 0 {
			continue
		}
		if next := 64*i + bits.TrailingZeros64(mask); next-last > MaxLen {
			s.cutRun(last, next)
		}
		last = 64*i + bits.Len64(mask) - 1
	}
}

func (s *Splitter) cutRun(from, to int) {
	for at := from; at < to; {
		s.word[at/64] &^= ^uint64(0) >> max(64-(to-at), 0) << (at % 64)
		at = at&^63 + 64
	}
	for to-from > MaxLen {
		from = literal.CharacterStart(s.text, from+MaxLen)
		setBit(s.bound, from)
	}
}

func setBit(mask []uint64, at int)   { mask[at/64] |= 1 << (at % 64) }
func clearBit(mask []uint64, at int) { mask[at/64] &^= 1 << (at % 64) }
