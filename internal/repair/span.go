package repair

import "sort"

// A span is the bytes of a file from one offset up to another.
type span struct{ from, to int64 }

func (s span) bytes() int64 { return s.to - s.from }

// spans are in order, and do not overlap.
type spans []span

// add appends a span, or what it has beyond the last one.
func (list spans) add(s span) spans {
	if len(list) > 0 {
		s.from = max(s.from, list[len(list)-1].to)
	}
	if s.bytes() <= 0 {
		return list
	}
	return append(list, s)
}

// clip returns the parts that lie within a span.
func (list spans) clip(within span) (parts spans) {
	first := sort.Search(len(list), func(i int) bool { return list[i].to > within.from })
	for _, s := range list[first:] {
		if s.from >= within.to {
			break
		}
		parts = parts.add(span{max(s.from, within.from), min(s.to, within.to)})
	}
	return parts
}

// splitBy reports whether one span has bytes on both sides of an offset.
func (list spans) splitBy(at int64) bool {
	i := sort.Search(len(list), func(i int) bool { return list[i].to > at })
	return i < len(list) && list[i].from < at
}

// rest returns all the other bytes of a file of that size.
func (list spans) rest(size int64) (others spans) {
	var at int64
	for _, s := range list {
		others = others.add(span{at, s.from})
		at = s.to
	}
	return others.add(span{at, size})
}
