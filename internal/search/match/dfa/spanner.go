package dfa

import (
	"bytes"
	"slices"
)

// A Spanner finds where the matches of a line lie, in two passes. The first reads from right to
// left, and marks every place where a match starts. The second reads on from the leftmost mark
// for as long as a match can go on, which gives the longest. It serves one goroutine.
type Spanner struct {
	alphabet     alphabet
	starts, ends *table
	marks        []byte
	// passed holds the checkpoints that the second pass has come by in this region.
	passed map[checkpoint]bool
}

// A checkpoint is a state at one of a few places. A run may read far past the end of its match, as that
// of "a(.*b)?" does where no b follows. A later run starts after that match, so if it comes to the same
// checkpoint it has nothing more to find. That keeps the time from growing with the square of the line.
type checkpoint struct {
	at    int
	state State
	// clearings tells the states of different fillings of the table apart.
	clearings int
}

const checkpointBytes = 256

// NewSpanner takes the programs of an expression and of its reverse.
func NewSpanner(forward, reversed *Program) *Spanner {
	// Both have the same tests, so the same classes.
	s := &Spanner{alphabet: alphabet{Program: forward}, passed: map[checkpoint]bool{}}
	s.starts = newTable(reversed, findingStarts)
	s.ends = newTable(forward, findingEnds)
	return s
}

// A Region is part of a line, with the starts of its matches marked.
type Region struct {
	spanner  *Spanner
	line     []byte
	from, to int
	symbols  []byte
	// marks[i] is 1 if a match starts after the character whose first byte is at i-1 in the region, and marks[0] if one starts the region.
	marks []byte
}

// Mark prepares to find the matches within line[from:to], which is whole characters. The line
// has no line end. The result is valid until the next call.
func (s *Spanner) Mark(line []byte, from, to int) Region {
	text := line[from:to]
	symbols := s.alphabet.symbols(text)
	s.marks = slices.Grow(s.marks[:0], len(text)+1)[:len(text)+1]
	if len(s.passed) > 0 {
		s.passed = map[checkpoint]bool{}
	}

	t := s.starts
	state := t.start(sideAfter(line[to:]))
	for left := len(symbols); left > 0; left-- {
		state, left = markBackward(t, state, symbols[:left], s.marks[1:])
		if left == 0 {
			break
		}
		t.makeRoom(&state)
		step := t.step(state, symbols[left-1], text[left-1:])
		state = step.to
		s.marks[left] = step.matches
	}
	s.marks[0] = t.stop(state, t.end.sideBefore(line[:from])).matches
	return Region{spanner: s, line: line, from: from, to: to, symbols: symbols, marks: s.marks}
}

// markBackward follows known transitions from the end of symbols, and returns how many are left.
func markBackward(t *table, state State, symbols, marks []byte) (State, int) {
	next, columns := t.next, &t.columns
	matches := t.matches[:len(next)]
	marks = marks[:len(symbols)]
	for at := len(symbols) - 1; at >= 0; at-- {
		entry := uint32(state) + columns[symbols[at]]
		following := next[entry]
		if following == unknown {
			return state, at + 1
		}
		marks[at] = matches[entry]
		state = following
	}
	return state, 0
}

// Next returns the leftmost and then longest match that starts at from or later and is not empty, or -1.
// Offsets count from the start of the line.
func (r *Region) Next(from int) (start, end int) {
	at := max(from-r.from, 0)
	if at >= len(r.symbols) {
		return -1, -1
	}
	for at > 0 && r.symbols[at-1] == filler {
		at--
	}
	for {
		i := bytes.IndexByte(r.marks[at:], 1)
		if i < 0 {
			return -1, -1
		}
		start = at + i
		at = start + 1
		for start < len(r.symbols) && r.symbols[start] == filler {
			start++
		}
		if end = r.longest(start); end > start {
			return r.from + start, r.from + end
		}
	}
}

// longest returns the last end of a match that starts at start, both counted from the start of the region.
func (r *Region) longest(start int) (end int) {
	t := r.spanner.ends
	state := t.start(t.end.sideBefore(r.line[:r.from+start]))
	for at := start; at < len(r.symbols); at++ {
		if at%checkpointBytes == 0 && at-start >= checkpointBytes {
			here := checkpoint{at, state, t.clearings}
			if r.spanner.passed[here] {
				return end
			}
			r.spanner.passed[here] = true
		}
		entry := uint32(state) + t.columns[r.symbols[at]]
		step := transition{t.next[entry], t.matches[entry]}
		if step.to == unknown {
			kept := state
			t.makeRoom(&kept)
			step = t.step(kept, r.symbols[at], r.line[r.from+at:r.to])
		}
		if step.matches == 1 {
			end = at
		}
		if step.to == final {
			return end
		}
		state = step.to
	}
	if t.stop(state, sideAfter(r.line[r.to:])).matches == 1 {
		return len(r.symbols)
	}
	return end
}
