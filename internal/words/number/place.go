package number

import (
	"bytes"
	"encoding/binary"
)

// A context is a way of telling which numbers stand in like places.
type context int

const (
	// byWords looks at the text just before a number, and if that is short, further back. It suits messages.
	byWords context = iota
	// byOrder also counts the numbers before it on its line. It suits records that repeat their keys.
	byOrder
	// byColumn counts the delimiters before it on its line. It suits tables.
	byColumn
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
	// from is where the last number ended, and place is its place. Count is what the context counts on the line.
	from         uint32
	place, count uint64
}

// next returns a key for the text's next number, which is the same for those in like places and of one shape.
func (p *placer) next(s *sighting) uint64 {
	// A gap of this many bytes tells the place by itself.
	const telling = 6
	gap := p.text[p.from:s.start]
	p.from = s.end
	if bytes.IndexByte(gap, '\n') >= 0 {
		gap = gap[bytes.LastIndexByte(gap, '\n')+1:]
		p.place, p.count = 0, 0
	}
	// A sign is no part of the place.
	if len(gap) > 0 && gap[len(gap)-1] == '-' {
		gap = gap[:len(gap)-1]
	}
	switch p.context {
	case byWords:
		if len(gap) >= telling {
			p.place = 0
		}
		p.place = mix(p.place+1, tail(gap, 8))
		p.place = mix(p.place, tail(gap[:max(len(gap)-8, 0)], 4))
	case byOrder:
		p.count++
		p.place = mix(mix(0, p.count), tail(gap, 4))
	default:
		columns := p.count
		for _, b := range gap {
			p.count += uint64(delimits[b])
		}
		if p.count != columns {
			p.place = mix(0, p.count)
		}
		p.place = mix(p.place+1, tail(gap, 1))
	}
	return mix(p.place, s.shape<<8|uint64(s.flags))
}

var delimits = [256]uint8{',': 1, '\t': 1, ';': 1, '|': 1}
