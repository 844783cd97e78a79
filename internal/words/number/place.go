package number

import (
	"bytes"
	"encoding/binary"
	"math"
	"unicode/utf8"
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

// tail returns the last bytes of text, at most 8.
func tail(text []byte, n int) uint64 {
	n = min(n, len(text))
	if len(text) >= 8 {
		return binary.LittleEndian.Uint64(text[len(text)-8:]) >> (64 - 8*n)
	}
	var last uint64
	for i, b := range text[len(text)-n:] {
		last |= uint64(b) << (8 * i)
	}
	return last
}

// A placer follows a text from number to number.
type placer struct {
	context context
	text    []byte
	// from is where the last number ended, and place is its place.
	from  uint32
	place uint64
	// columns counts the delimiters on the line, and punctuation is that before the last number.
	columns, punctuation uint64
}

// A gap of this many bytes between two numbers tells the place of the second by itself.
const tellingBytes = 6

// next returns a key for the text's next number, which is the same for those in like places and of one shape.
func (p *placer) next(s *sighting) uint64 {
	gap := p.text[p.from:s.start]
	p.from = s.end
	if bytes.IndexByte(gap, '\n') >= 0 {
		gap = gap[bytes.LastIndexByte(gap, '\n')+1:]
		p.place, p.columns, p.punctuation = 0, 0, 0
	}
	// A sign is no part of the place.
	if len(gap) > 0 && gap[len(gap)-1] == '-' {
		gap = gap[:len(gap)-1]
	}
	switch p.context {
	case byKey:
		p.passKey(gap)
	case byColumn:
		p.passColumns(gap)
	default:
		p.passPunctuation(gap)
	}
	return mix(p.place, s.look())
}

// nearBytes is how much of a gap is looked at for a key or for punctuation.
const nearBytes = 16

func (p *placer) passKey(gap []byte) {
	if len(gap) >= tellingBytes {
		p.place = 0
	}
	gap = gap[max(len(gap)-nearBytes, 0):]
	start := len(gap)
	for start > 0 && !isWordByte(gap[start-1]) {
		start--
	}
	for start > 0 && isWordByte(gap[start-1]) {
		start--
	}
	p.place = mix(p.place+1, tail16(gap[start:]))
}

func (p *placer) passColumns(gap []byte) {
	before := p.columns
	for _, b := range gap {
		p.columns += uint64(delimits[b])
	}
	if p.columns != before {
		p.place = mix(0, p.columns)
	}
	p.place = mix(p.place+1, tail(gap, 1))
}

func (p *placer) passPunctuation(gap []byte) {
	var lastFour uint32
	for _, b := range gap[max(len(gap)-nearBytes, 0):] {
		if !isWordByte(b) {
			lastFour = lastFour<<8 | uint32(b)
		}
	}
	p.place = mix(0, uint64(lastFour))
	if len(gap) < tellingBytes {
		p.place = mix(p.place, p.punctuation)
	}
	p.punctuation = uint64(lastFour)
}

// anyPlace returns a key for a number that has no field where it stands. All that look alike and are as long share it.
func anyPlace(s *sighting) uint64 { return mix(mix(math.MaxUint64, s.look()), uint64(s.firstDigits)) }

func isWordByte(b byte) bool { return b|0x20-'a' < 26 || isDigit(b) || b == '_' || b >= utf8.RuneSelf }

var delimits = [256]uint8{',': 1, '\t': 1, ';': 1, '|': 1}
