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
	clockGram              // the same joined by  , - / :  with a colon:      "T23:59:5"
	dottedGram             // the same joined by  , - . /                     "10.3.65."
	phraseGram             // letters and spaces, with a space in the middle: "the old"
	longGram               // letters and digits:                             "alloc_no"
	kinds

	// Each group has a filter for each kind before longGram. Long grams have one for the whole segment.
	groupKinds = longGram
)

var gramBytes = [kinds]int{wordGram: 6, numberGram: 6, clockGram: 8, dottedGram: 8, phraseGram: 7, longGram: 8}

// keyBits returns the size of a key, which leaves room for several times the grams that a filter can hold.
func (k kind) keyBits() int {
	if k == longGram {
		return longKeyBits
	}
	return groupKeyBits
}

const (
	groupKeyBits = 20
	longKeyBits  = 23
)

// The classes of byte. Underscore and every byte beyond ASCII count as letters.
type class int

const (
	asciiWord class = iota // ASCII letters and digits
	beyondASCII
	space
	digit
	numeral // digits, and the marks that join them
	colon
	point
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
	kernel.InRange(s.text, ':', ':', masks[colon])
	kernel.InRange(s.text, '.', '.', masks[point])
}

func (s *scanner) isASCII() bool {
	return !slices.ContainsFunc(s.classMasks[beyondASCII], func(mask uint64) bool { return mask != 0 })
}

// findGrams marks where the loaded text's grams start.
func (s *scanner) findGrams() {
	classed := &s.classMasks
	words := len(classed[digit]) - 1
	for k := range s.startMasks {
		s.startMasks[k] = resize(s.startMasks[k], words)
	}
	starts := &s.startMasks
	for i := range words {
		digits := windowAt(classed[digit], i)
		alphanumerics := windowAt(classed[asciiWord], i).or(windowAt(classed[beyondASCII], i))
		letters := alphanumerics.without(digits)
		spaces := windowAt(classed[space], i)
		fourLetters := letters.fours()
		fourAlphanumerics := alphanumerics.fours()
		starts[wordGram][i] = fourLetters.runs(6)
		starts[numberGram][i] = fourAlphanumerics.runs(6) &^ fourLetters.runs(6)
		starts[longGram][i] = fourAlphanumerics.runs(8)
		starts[phraseGram][i] = letters.or(spaces).fours().runs(7) & letters.from(2) & spaces.from(3) & letters.from(4)

		joinable := alphanumerics.or(windowAt(classed[numeral], i))
		joined := joinable.fours().runs(8) &^ fourAlphanumerics.runs(8) &^ joinable.without(digits).fours().runs(8)
		noColon := joinable.without(windowAt(classed[colon], i)).fours().runs(8)
		noPoint := joinable.without(windowAt(classed[point], i)).fours().runs(8)
		// With both it is mostly a fraction of a second, which would add keys to every line of a log.
		starts[clockGram][i] = joined & noPoint &^ noColon
		starts[dottedGram][i] = joined & noColon
	}
}

// A window is a word of a mask, and the next one, into which a gram may reach.
type window struct{ word, next uint64 }

func windowAt(mask []uint64, i int) window { return window{mask[i], mask[i+1]} }

func (w window) or(other window) window { return window{w.word | other.word, w.next | other.next} }

func (w window) without(other window) window {
	return window{w.word &^ other.word, w.next &^ other.next}
}

// from returns the 64 bits from a place on.
func (w window) from(place uint) uint64 { return w.word>>place | w.next<<(64-place) }

// fours marks the bits at which four ones in a row start.
func (w window) fours() window {
	word := w.word & (w.word>>1 | w.next<<63)
	next := w.next & (w.next >> 1)
	return window{word & (word>>2 | next<<62), next & (next >> 2)}
}

// runs marks, in the result of fours, the bits of the word at which n ones in a row start, for n up to 8.
func (w window) runs(n uint) uint64 { return w.word & w.from(n-4) }

// starts lists what findGrams has marked for one kind.
func (s *scanner) starts(k kind) []uint32 { return s.list(s.startMasks[k], 0) }

// list returns the places of the set bits, counting from first. It is valid until the next call.
func (s *scanner) list(masks []uint64, first int) []uint32 {
	// Making room for every bit saves counting them.
	s.positions = resize(s.positions, 64*len(masks)+kernel.PositionsRoom(nil))
	return s.positions[:kernel.Positions(masks, uint32(first), s.positions)]
}

// resize returns n elements with any contents, in the same array if it is long enough.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
