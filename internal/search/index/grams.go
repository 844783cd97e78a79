package index

import (
	"slices"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// A gram is a few bytes in a row. Whether they are one, and of which kind, depends on those bytes alone,
// so any text that holds a literal holds all the literal's grams. Each kind has filters of its own, so
// that a flood of timestamps cannot drown the ids, nor a flood of ids the words.
type kind int

const (
	wordGram   kind = iota // letters:                                        "kmallo"
	numberGram             // letters and at least one digit:                 "9f4ef6"
	dottedGram             // the same, and at least one of  , - . / :        "10.3.65."
	phraseGram             // letters and spaces, with a space in the middle: "led to "
	kinds
)

var gramBytes = [kinds]int{wordGram: 6, numberGram: 6, dottedGram: 8, phraseGram: 7}

// The classes of byte. Underscore and every byte beyond ASCII count as letters.
type class int

const (
	asciiWord class = iota // ASCII letters and digits
	beyondASCII
	space
	digit
	numeral // digits, and the marks that join them
	classes
)

// A scanner finds the grams in a short text.
type scanner struct {
	// text is padded with gaps, which fill at least the last word of each mask.
	text []byte
	// The masks have one bit for each byte of text.
	classMasks [classes][]uint64
	startMasks [kinds][]uint64
	positions  []uint32
}

// load takes a text and classes its bytes.
func (s *scanner) load(text []byte) {
	words := (len(text)+63)/64 + 1
	s.text = append(s.text[:0], text...)
	for len(s.text) < 64*words {
		s.text = append(s.text, gap)
	}
	masks := &s.classMasks
	for c := range masks {
		masks[c] = resize(masks[c], words)
	}
	kernel.Classify(s.text, masks[asciiWord], masks[space], masks[beyondASCII])
	kernel.InRange(s.text, '0', '9', masks[digit])
	kernel.InRange(s.text, ',', ':', masks[numeral])
}

func (s *scanner) isASCII() bool {
	return !slices.ContainsFunc(s.classMasks[beyondASCII], func(mask uint64) bool { return mask != 0 })
}

// findGrams marks where the loaded text's grams start. It looks at 64 bytes to judge the first
// 32 of them, so that no gram reaches out of sight.
func (s *scanner) findGrams() {
	masks := &s.classMasks
	words := len(masks[digit]) - 1
	for k := range s.startMasks {
		s.startMasks[k] = resize(s.startMasks[k], words)
	}
	for i := range words {
		across := func(c class) uint64 { return masks[c][i]>>32 | masks[c][i+1]<<32 }
		word1, number1, dotted1, phrase1 := gramStarts(masks[asciiWord][i]|masks[beyondASCII][i], masks[space][i], masks[digit][i], masks[numeral][i])
		word2, number2, dotted2, phrase2 := gramStarts(across(asciiWord)|across(beyondASCII), across(space), across(digit), across(numeral))
		s.startMasks[wordGram][i] = uint64(word1) | uint64(word2)<<32
		s.startMasks[numberGram][i] = uint64(number1) | uint64(number2)<<32
		s.startMasks[dottedGram][i] = uint64(dotted1) | uint64(dotted2)<<32
		s.startMasks[phraseGram][i] = uint64(phrase1) | uint64(phrase2)<<32
	}
}

func gramStarts(alphanumerics, spaces, digits, numerals uint64) (word, number, dotted, phrase uint32) {
	letters := alphanumerics &^ digits
	word = startsOfSix(letters)
	number = startsOfSix(alphanumerics) &^ word
	dotted = startsOfEight(alphanumerics|numerals) &^ startsOfEight(alphanumerics) &^ startsOfEight(^digits)
	phrase = startsOfSeven(letters|spaces) & uint32(letters>>2&(spaces>>3)&(letters>>4))
	return word, number, dotted, phrase
}

// These mark each of the low 32 bits of a mask at which so many ones in a row start.
func startsOfFour(mask uint64) uint64 {
	two := mask & (mask >> 1)
	return two & (two >> 2)
}

func startsOfSix(mask uint64) uint32   { return overlap(startsOfFour(mask), 2) }
func startsOfSeven(mask uint64) uint32 { return overlap(startsOfFour(mask), 3) }
func startsOfEight(mask uint64) uint32 { return overlap(startsOfFour(mask), 4) }

func overlap(starts uint64, shift int) uint32 { return uint32(starts & (starts >> shift)) }

// starts lists what findGrams has marked for one kind. The list is valid until the next call.
func (s *scanner) starts(k kind) []uint32 {
	s.positions = resize(s.positions, kernel.PositionsRoom(s.startMasks[k]))
	return s.positions[:kernel.Positions(s.startMasks[k], 0, s.positions)]
}

// resize returns n elements with any contents, in the same array if it is long enough.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
