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
	"github.com/mdz/mdz/internal/method/literal"
)

// MaxLen is the length of the longest token. A longer run is cut into tokens that are not spaced.
const MaxLen = 255

// Rules say how a text is split.
type Rules struct {
	// DoubleByte reads a high byte and the byte after it as one character, as in GBK and Shift JIS.
	DoubleByte bool
	// Pieces cuts compound words, and reads a backslash escape as the character that it stands for.
	Pieces bool
}

// A Splitter splits one piece of text at a time. It works on masks, with one bit for each byte.
type Splitter struct {
	arena *arena.Arena
	rules Rules
	// tokens.Text is a padded copy of the text.
	tokens kernel.Tokens
	// bound has the first byte of each token, and of each implied space.
	word, space, high, bound Mask
	parts                    parts
	classes                  classCache
}

// NewSplitter returns a Splitter whose memory comes from the arena.
func NewSplitter(a *arena.Arena, rules Rules) *Splitter { return &Splitter{arena: a, rules: rules} }

// A Survey is a text and its masks. It is valid until the Splitter's next call.
type Survey struct {
	// Text has 64 zeros within its capacity.
	Text []byte
	// Word has the bytes of words. The others need Rules.Pieces: Hashes has the first byte of each hash
	// or hexadecimal number, and Digits the digits that are neither in one of those nor in an escape.
	Word, Hashes, Digits Mask
}

// A Claim is a part of the text, of up to 15 bytes, that becomes one token with a number of the claimant's choice.
// It starts and ends with a letter or digit. It starts spaced unless a word's byte precedes it, and ends spaced unless one follows.
// From the top it is its offset (24 bits), its size (8) and that number (32).
type Claim uint64

// NewClaim claims the bytes from start up to end.
func NewClaim(start, end, id uint32) Claim {
	return Claim(start)<<40 | Claim(end-start)<<32 | Claim(id)
}

func (c Claim) start() uint32 { return uint32(c >> 40) }
func (c Claim) end() uint32   { return c.start() + uint32(uint8(c>>32)) }
func (c Claim) id() uint32    { return uint32(c) }

// Survey classifies the bytes of text, which is not empty.
func (s *Splitter) Survey(text []byte) Survey {
	words := len(text)/64 + 1
	padded := arena.Fit(s.arena, &s.tokens.Text, 64*words+64)
	clear(padded[copy(padded, text):])
	s.fit(words, &s.word, &s.space, &s.high, &s.bound)
	kernel.Classify(padded[:64*words], s.word, s.space, s.high)
	clear(s.bound)
	s.classifyHighBytes(text)
	if s.rules.Pieces {
		s.findPieces(padded[:len(text)])
	}
	return Survey{Text: padded[:len(text)], Word: s.word, Hashes: s.parts.hash, Digits: s.parts.digit}
}

// fit sizes the masks, and clears their last word.
func (s *Splitter) fit(words int, masks ...*Mask) {
	for _, m := range masks {
		arena.Fit(s.arena, (*[]uint64)(m), words+1)[words] = 0
	}
}

// Tokens finds the tokens of the text that was surveyed. The claims ascend. The result is valid until the next Survey.
func (s *Splitter) Tokens(survey Survey, claims []Claim) *kernel.Tokens {
	for _, c := range claims {
		s.keepWhole(int(c.start()), int(c.end()))
	}
	word, bound := s.word, s.bound
	words := len(word) - 1
	for i := range words {
		bound[i] |= word[i] ^ word.before(i)
	}
	bound.set(0)
	bound.set(len(survey.Text))
	s.cutLongRuns()

	// Each of these takes the place of the mask that it is made from.
	starts, ends, closes := s.space, s.bound, s.high
	var impliedCarry uint64
	for i := range words {
		implied := s.space[i] & word.before(i) & word.after(i)
		starts[i] = bound[i] &^ implied
		ends[i] &^= implied<<1 | impliedCarry
		closes[i] = word.before(i)
		impliedCarry = implied >> 63
	}
	ends.unset(0)
	opens := word
	if s.rules.Pieces {
		for i := range words {
			opens[i] &^= s.parts.tail[i]
			closes[i] &^= s.parts.afterHead[i]
		}
	}

	t := &s.tokens
	t.Opens, t.Closes = opens, closes
	room := kernel.PositionsRoom(starts)
	kernel.Positions(starts, 0, arena.Fit(s.arena, &t.Starts, room))
	n := kernel.Positions(ends, 0, arena.Fit(s.arena, &t.Ends, room))
	t.Starts, t.Ends = t.Starts[:n], t.Ends[:n]
	return t
}

// Split surveys text and finds its tokens.
func (s *Splitter) Split(text []byte) *kernel.Tokens { return s.Tokens(s.Survey(text), nil) }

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
	if s.rules.DoubleByte {
		kind = ideograph
		size = min(2, len(text)-at)
	} else if size > 1 {
		kind = s.classes.of(r)
	}
	s.mark(kind, at, at+size)
	return size
}

// mark overrules what the bytes of a character would be by themselves. Some may be ASCII letters.
func (s *Splitter) mark(kind class, from, to int) {
	if kind == letter {
		s.word.setRange(from, to)
		return
	}
	s.word.unsetRange(from, to)
	if kind == ideograph {
		s.bound.set(from)
		s.bound.set(to)
	}
}

// cutLongRuns needs to look only between the mask's words, since no run within one is too long.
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
	s.word.unsetRange(from, to)
	for to-from > MaxLen {
		from = literal.CharacterStart(s.tokens.Text, from+MaxLen)
		s.bound.set(from)
	}
}
