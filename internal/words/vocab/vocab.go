// Package vocab stores a segment's vocabulary and loads it again.
//
// Entries have positions: first the marks, which stand for copies and numbers
// and have no text here; then the tokens, sorted and front-coded; then the
// phrases, each a pair of earlier entries. Every entry has a class, which the
// writer derives from the length of its codeword. Ranks follow class and then
// position, so no permutation is stored.
//
// Tokens and phrases are stored in runs that are decoded apart: on several
// threads, and only as far as a look-up or a block needs them.
package vocab

import (
	"iter"
	"math/bits"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/entropy"
)

// The format's limits.
const (
	MaxEntries    = 1 << 20
	MaxEntryBytes = 255
	MaxTokenBytes = 16 << 20 // all tokens together
	MaxTotalBytes = 32 << 20 // all entries together, phrases expanded

	// MaxEntryParts limits a phrase in place of MaxEntryBytes, if there are marks.
	MaxEntryParts = 255
	maxTotalParts = 8 << 20

	maxLetters = 1021
	maxClasses = 128
	maxRunBits = 13
)

// An ending closes a token's spelling, which is otherwise letters. It gives the token's case
// and form, so that "The" and "_the" cost almost nothing after "the". Format 1 has only the cases.
type ending = uint16

const (
	firstCapital ending = 1 << iota
	allCapitals
	afterUnderscore
	endsSpaced
	startsSpaced
	endings

	format1Endings = 3
	// spacingShift moves an ending's spacing to where a slot has its flags.
	spacingShift = 3
)

// A letter's code is a byte's value; or from byteCodes on, a code point plus pointShift;
// or the unit of an escape such as \u041b, plus one of two bases for the case of its hex digits.
const (
	byteCodes      = 256
	pointShift     = 128
	smallEscapes   = 0x110000 + pointShift
	capitalEscapes = smallEscapes + 1<<16
	letterCodes    = capitalEscapes + 1<<16
)

const (
	prefixContexts = 16
	prefixSymbols  = MaxEntryBytes + 1
)

// A Pair is the two halves of a phrase.
type Pair [2]uint32

const gapPrecision entropy.Precision = 2

// The gaps between phrases are numbers below 2^21.
const (
	gapSymbols  = 42
	gapContexts = 21
)

// gapContext predicts the gaps of a phrase from the rank of the last right
// half: the higher it is, the sooner the left half changes.
func gapContext(lastRight uint32) uint { return uint(bits.Len32(lastRight)) }

// A set has a bit for each token or each entry.
type set []uint64

func newSet(a *arena.Arena, n int) set { return arena.Make[uint64](a, n/64+1) }

func (s set) add(i uint32)      { s[i/64] |= 1 << (i % 64) }
func (s set) has(i uint32) bool { return s[i/64]>>(i%64)&1 != 0 }

// end returns the number after the last member below to, or from if no member lies between the two.
func (s set) end(from, to int) int {
	for to > from {
		last := to - 1
		if rest := s[last/64] << (63 - last%64); rest != 0 {
			return max(from, to-bits.LeadingZeros64(rest))
		}
		to = last &^ 63
	}
	return from
}

// between returns the members from one number up to another that lie in the first one's word.
func (s set) between(from, to int) uint64 {
	return s[from/64] & (^uint64(0) >> max(64-(to-from), 0) << (from % 64))
}

func (s set) count(from, to int) (n int) {
	for ; from < to; from = from&^63 + 64 {
		n += bits.OnesCount64(s.between(from, to))
	}
	return n
}

// members yields, in order, those from one number up to another.
func (s set) members(from, to int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for at := from; at < to; at = at&^63 + 64 {
			for rest := s.between(at, to); rest != 0; rest &= rest - 1 {
				if !yield(at&^63 + bits.TrailingZeros64(rest)) {
					return
				}
			}
		}
	}
}
