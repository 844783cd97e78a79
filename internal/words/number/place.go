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

// places appends a key for each number, which is the same for those in like places and of one shape.
func (c context) places(keys []uint64, text []byte, numbers []sighting) []uint64 {
	// A gap of this many bytes tells the place by itself.
	const telling = 6
	// place is that of the number before, and count is what the context counts on the line.
	var place, count uint64
	from := uint32(0)
	for i := range numbers {
		s := &numbers[i]
		gap := text[from:s.start]
		if bytes.IndexByte(gap, '\n') >= 0 {
			gap = gap[bytes.LastIndexByte(gap, '\n')+1:]
			place, count = 0, 0
		}
		// A sign is no part of the place.
		gap = bytes.TrimSuffix(gap, []byte{'-'})
		switch c {
		case byWords:
			if len(gap) >= telling {
				place = 0
			}
			place = mix(place+1, tail(gap, 8))
			place = mix(place, tail(gap[:max(len(gap)-8, 0)], 4))
		case byOrder:
			count++
			place = mix(mix(0, count), tail(gap, 4))
		default:
			columns := count
			for _, b := range gap {
				count += uint64(delimits[b])
			}
			if count != columns {
				place = mix(0, count)
			}
			place = mix(place+1, tail(gap, 1))
		}
		keys = append(keys, mix(place, s.shape<<8|uint64(s.flags)))
		from = s.end
	}
	return keys
}

var delimits = [256]uint8{',': 1, '\t': 1, ';': 1, '|': 1}
