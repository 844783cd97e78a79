package dfa

import (
	"bytes"

	"github.com/mdz/mdz/internal/method/literal"
)

const (
	// Text is turned into symbols about chunkBytes at a time, so that they stay in the cache.
	chunkBytes = 32 << 10
	lanes      = 4
)

// A Finder tells which lines match. It serves one goroutine.
type Finder struct {
	alphabet alphabet
	table    *table
	lanes    [lanes]lane
}

// A lane is a walk over some whole lines of a chunk.
type lane struct {
	at, end int
	state   State
	found   []int
}

// NewFinder returns a Finder that knows no state yet.
func NewFinder(p *Program) *Finder {
	return &Finder{alphabet: alphabet{Program: p}, table: newTable(p, findingLines)}
}

// StartAfter returns the state in which no match is under way, at the end of the given text.
func (f *Finder) StartAfter(text []byte) State { return f.table.start(f.table.end.sideBefore(text)) }

// Find reads text, which is whole characters, from a state. It returns the offset at which a match
// becomes certain, or else -1 and the last state. That is valid only until the Finder's next run.
func (f *Finder) Find(from State, text []byte) (at int, last State) {
	for done := 0; done < len(text); {
		end := len(text)
		if end-done > 2*chunkBytes {
			end = f.table.end.Boundary(text, done+chunkBytes)
		}
		chunk := text[done:end]
		at, from = f.find(from, f.alphabet.symbols(chunk), chunk)
		if at >= 0 {
			return done + at, from
		}
		done = end
	}
	return -1, from
}

// Boundary moves an offset back until it lies neither inside a character nor inside a line end.
func (e LineEnd) Boundary(text []byte, at int) int {
	if at == len(text) {
		return at
	}
	if e.CRLF && at > 0 && text[at] == e.Byte && text[at-1] == '\r' {
		return at - 1
	}
	return literal.CharacterStart(text, at)
}

func (f *Finder) find(state State, symbols, text []byte) (int, State) {
	t := f.table
	for at := 0; at < len(symbols); at++ {
		var known int
		state, known = run(t.next, &t.columns, state, symbols[at:])
		at += known
		if at == len(symbols) {
			break
		}
		t.makeRoom(&state)
		state = t.step(state, symbols[at], text[at:]).to
		if state == final {
			return at, state
		}
	}
	return -1, state
}

// run follows transitions to other states, and returns the state before the first that is unknown or final.
func run(next []State, columns *[256]uint32, state State, symbols []byte) (State, int) {
	for at, symbol := range symbols {
		following := next[uint32(state)+columns[symbol]]
		if following <= final {
			return state, at
		}
		state = following
	}
	return state, len(symbols)
}

// Lines appends an offset within each line of text[from:] that matches. That text is whole lines.
func (f *Finder) Lines(found []int, text []byte, from int) []int {
	for from < len(text) {
		end := f.lineEnd(text, from+chunkBytes)
		if end-from <= 8*chunkBytes {
			found = f.chunkLines(found, text[from:end], from)
			from = end
			continue
		}
		// One line is nearly all of it, and lanes cannot share that.
		if at, _ := f.Find(f.table.start(lineEdge), text[from:end]); at >= 0 {
			found = append(found, from+at)
			end = f.lineEnd(text, from+at)
		}
		from = end
	}
	return found
}

// lineEnd returns the offset after the line that holds text[at], or len(text).
func (f *Finder) lineEnd(text []byte, at int) int {
	if at >= len(text) {
		return len(text)
	}
	return at + bytes.IndexByte(text[at:], f.table.end.Byte) + 1
}

// chunkLines gives each lane a share of the lines. Every step of an automaton waits for the one
// before, so four walks together take little longer than one. They go on together until one lane
// is done, and then each finishes alone.
func (f *Finder) chunkLines(found []int, text []byte, offset int) []int {
	t := f.table
	symbols := f.alphabet.symbols(text)
	start := 0
	for i := range f.lanes {
		l := &f.lanes[i]
		end := max(start, f.lineEnd(text, len(text)*(i+1)/lanes))
		*l = lane{at: start, end: end, state: t.start(lineEdge), found: l.found[:0]}
		start = end
	}
	for runLanes(t.next, &t.columns, &f.lanes, symbols) {
		f.makeRoom()
		for i := range f.lanes {
			f.advance(&f.lanes[i], symbols, text)
		}
	}
	for i := range f.lanes {
		l := &f.lanes[i]
		for l.at < l.end {
			var known int
			l.state, known = run(t.next, &t.columns, l.state, symbols[l.at:l.end])
			l.at += known
			if l.at < l.end {
				f.makeRoom()
				f.advance(l, symbols, text)
			}
		}
		for _, at := range l.found {
			found = append(found, offset+at)
		}
	}
	return found
}

func (f *Finder) makeRoom() {
	f.table.makeRoom(&f.lanes[0].state, &f.lanes[1].state, &f.lanes[2].state, &f.lanes[3].state)
}

// advance takes one step of any kind. After a match it goes to the next line.
func (f *Finder) advance(l *lane, symbols, text []byte) {
	t := f.table
	following := t.next[uint32(l.state)+t.columns[symbols[l.at]]]
	if following == unknown {
		following = t.step(l.state, symbols[l.at], text[l.at:]).to
	}
	if following != final {
		l.state = following
		l.at++
		return
	}
	l.found = append(l.found, l.at)
	l.state = t.start(lineEdge)
	l.at = f.lineEnd(text, l.at)
}

// runLanes is run for all lanes in step. It returns false if it stopped because a lane is done.
func runLanes(next []State, columns *[256]uint32, all *[lanes]lane, symbols []byte) bool {
	n := len(symbols)
	for i := range all {
		n = min(n, all[i].end-all[i].at)
	}
	first, second := symbols[all[0].at:][:n], symbols[all[1].at:][:n]
	third, fourth := symbols[all[2].at:][:n], symbols[all[3].at:][:n]
	a, b, c, d := all[0].state, all[1].state, all[2].state, all[3].state
	steps := 0
	for ; steps < n; steps++ {
		nextA := next[uint32(a)+columns[first[steps]]]
		nextB := next[uint32(b)+columns[second[steps]]]
		nextC := next[uint32(c)+columns[third[steps]]]
		nextD := next[uint32(d)+columns[fourth[steps]]]
		if nextA <= final || nextB <= final || nextC <= final || nextD <= final {
			break
		}
		a, b, c, d = nextA, nextB, nextC, nextD
	}
	for i, state := range [lanes]State{a, b, c, d} {
		all[i].state = state
		all[i].at += steps
	}
	return steps < n
}
