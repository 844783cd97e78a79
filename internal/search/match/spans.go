package match

import (
	"unicode/utf8"

	"github.com/mdz/mdz/internal/segment/literal"
)

// A thread is a match under way. Threads are kept in order of their start.
type thread struct {
	pc    uint32
	start int
}

// nextSpan returns the leftmost and then longest match in line that starts at from or later and is not empty.
func (m *Matcher) nextSpan(line []byte, from int) (start, end int) {
	w, threads, next := m.walker, m.threads[0][:0], m.threads[1][:0]
	start = -1
	for at := from; ; {
		if len(threads) == 0 {
			for start < 0 && at < len(line) && !w.opens[line[at]] {
				at++
			}
			if start >= 0 || at == len(line) {
				break
			}
		}
		if start < 0 {
			threads = append(threads, thread{uint32(w.Start), at})
		}
		r, size := literal.Decode(line[at:])
		before, after := sideBefore(line[:at]), sideOf(r)
		if size == 0 {
			after = lineEdge
		}
		w.begin()
		for _, t := range threads {
			if start >= 0 && t.start > start {
				break
			}
			known := len(w.reached)
			if w.follow(t.pc, before, after) && at > t.start {
				start, end = t.start, at
			}
			for _, pc := range w.reached[known:] {
				if size > 0 && w.consumes(pc, r) {
					next = append(next, thread{w.Inst[pc].Out, t.start})
				}
			}
		}
		threads, next, at = next, threads[:0], at+size
	}
	m.threads = [2][]thread{threads, next}
	return start, end
}

func sideBefore(text []byte) side {
	r, size := utf8.DecodeLastRune(text)
	if size == 0 || r == '\n' {
		return lineEdge
	}
	return sideOf(r)
}
