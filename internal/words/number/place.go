package number

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/words/token"
)

// A context is a way of telling which numbers stand in like places.
type context int

const (
	// byKey looks at the last word before a number, and if that is near another number, further back. It suits messages and records with keys.
	byKey context = iota
	// byColumn counts the delimiters before it on its line. It suits tables.
	byColumn
	// byPunctuation passes over the words before it. It suits lists of values, in which any word may come before a number.
	byPunctuation
	contexts
)

func mix(hash, more uint64) uint64 {
	hash = (hash ^ more) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

// lastBytes returns a hash of the last n bytes of text, at most 16.
func lastBytes(text []byte, n uint) uint64 {
	var last *[16]byte
	if len(text) >= len(last) {
		last = (*[16]byte)(text[len(text)-len(last):])
	} else {
		last = new([16]byte)
		copy(last[len(last)-len(text):], text)
	}
	near := binary.LittleEndian.Uint64(last[8:]) >> (64 - 8*min(n, 8))
	far := binary.LittleEndian.Uint64(last[:]) >> (128 - 8*n)
	return mix(0, far) + near
}

// A placer follows a text from number to number.
type placer struct {
	context context
	text    []byte
	word    token.Mask
	// from is where the last number ended, and place is its place. The next newline is not before lineEnd.
	from, lineEnd int
	place         uint64
	// columns counts the delimiters on the line, and punctuation is that before the last number.
	columns, punctuation uint64
}

func newPlacer(c context, survey token.Survey) placer {
	return placer{context: c, text: survey.Text, word: survey.Word, lineEnd: -1}
}

const (
	// A gap of this many bytes between two numbers tells the place of the second by itself.
	tellingBytes = 6
	// nearBytes is how much of a gap is looked at for a key or for punctuation.
	nearBytes = 16
)

// next returns a key for the text's next number, which is the same for those in like places and of one shape.
func (p *placer) next(s *sighting) uint64 {
	from, to := p.from, int(s.start)
	p.from = int(s.end)
	if to > p.lineEnd {
		from += bytes.LastIndexByte(p.text[from:to], '\n') + 1
		p.lineEnd = len(p.text)
		if rest := bytes.IndexByte(p.text[to:], '\n'); rest >= 0 {
			p.lineEnd = to + rest
		}
		p.place, p.columns, p.punctuation = 0, 0, 0
	}
	// A sign is no part of the place.
	if to > from && p.text[to-1] == '-' {
		to--
	}
	switch p.context {
	case byKey:
		p.passKey(from, to)
	case byColumn:
		p.passColumns(from, to)
	default:
		p.passPunctuation(from, to)
	}
	return mix(p.place, s.look())
}

// passKey takes in the gap's last word, and the punctuation after that.
func (p *placer) passKey(from, to int) {
	if to-from >= tellingBytes {
		p.place = 0
	}
	words := p.word.Before(uint32(to))
	size := bits.LeadingZeros64(words)
	size += bits.LeadingZeros64(^(words << uint(size)))
	size = min(size, to-from, nearBytes)
	p.place = mix(p.place+1, lastBytes(p.text[:to], uint(size)))
}

func (p *placer) passColumns(from, to int) {
	var passed uint64
	for _, b := range p.text[from:to] {
		passed += uint64(delimits[b])
	}
	if passed > 0 {
		p.columns += passed
		p.place = mix(0, p.columns)
	}
	p.place = mix(p.place+1, lastBytes(p.text[:to], uint(min(to-from, 1))))
}

// passPunctuation takes in the gap's last four bytes that are in no word.
func (p *placer) passPunctuation(from, to int) {
	var lastFour uint64
	others := bits.Reverse64(^p.word.Before(uint32(to))) & (1<<uint(min(to-from, nearBytes)) - 1)
	for ; others != 0 && lastFour < 1<<24; others &= others - 1 {
		lastFour = lastFour<<8 | uint64(p.text[to-1-bits.TrailingZeros64(others)])
	}
	p.place = mix(0, lastFour)
	if to-from < tellingBytes {
		p.place = mix(p.place, p.punctuation)
	}
	p.punctuation = lastFour
}

// anyPlace returns a key for a number that has no field where it stands. All that look alike and are as long share it.
func anyPlace(s *sighting) uint64 { return mix(mix(math.MaxUint64, s.look()), uint64(s.firstDigits)) }

func isWordByte(b byte) bool { return b|0x20-'a' < 26 || isDigit(b) || b == '_' || b >= utf8.RuneSelf }

var delimits = [256]uint8{',': 1, '\t': 1, ';': 1, '|': 1}
