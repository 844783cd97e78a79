// Package vocab stores a segment's vocabulary and loads it again.
//
// Entries are tokens, sorted and front-coded, and then phrases, each a pair of
// earlier entries. Every entry has a class, which the writer makes the length
// of its codeword. Ranks follow class and then stored order, so no permutation
// is stored. The parts are separate streams, to be loaded in parallel.
package vocab

import "math/bits"

// The format's limits.
const (
	MaxEntries    = 1 << 20
	MaxEntryBytes = 255
	MaxTokenBytes = 16 << 20 // all tokens together
	MaxTotalBytes = 32 << 20 // all entries together, phrases expanded
	maxLetters    = 1021
)

// A token's spelling is letters and then one of the three endings. The endings
// give the case, so that "The" costs almost nothing after "the".
const (
	endAsIs = iota
	endFirstCapital
	endAllCapitals
	firstLetter
)

// A letter's code is a byte's value, or from byteCodes on a code point plus pointShift.
const (
	byteCodes  = 256
	pointShift = 128
)

const (
	classes        = 64
	prefixContexts = 16
	prefixSymbols  = MaxEntryBytes + 1
)

// A Pair is the two halves of a phrase.
type Pair [2]uint32

const phraseContexts = 21

// phraseContext predicts the gaps of a phrase from the rank of the last right
// half: the higher it is, the sooner the left half changes.
func phraseContext(lastRight uint32) uint { return uint(bits.Len32(lastRight)) }
