package match

import (
	"bytes"
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/segment/literal"
)

// A state is named by the offset of its row in the table of transitions.
const (
	unknown   = 0
	matched   = 1
	rowSize   = 256
	lineStart = rowSize

	// maxCacheBytes bounds the states kept. Past it they are dropped and built again as needed.
	maxCacheBytes = 16 << 20
)

// A dfa decides lines a byte at a time, building its states as the text asks for them.
type dfa struct {
	walker *walker
	crlf   bool
	next   []uint32
	// keys describes each state: the side before it, the number of pending
	// bytes, those bytes, and the instructions that are under way.
	keys   []string
	byKey  map[string]uint32
	cached int

	threads []uint32
	key     []byte
}

func newDFA(w *walker, crlf bool) *dfa {
	d := &dfa{walker: w, crlf: crlf}
	d.reset()
	return d
}

func (d *dfa) reset() {
	d.next, d.keys, d.byKey, d.cached = append(d.next[:0], make([]uint32, rowSize)...), append(d.keys[:0], ""), map[string]uint32{}, 0
	for before := range otherSide + 1 {
		d.state([]byte{byte(before), 0})
	}
}

func (d *dfa) state(key []byte) uint32 {
	state, ok := d.byKey[string(key)]
	if !ok {
		state = uint32(len(d.next))
		d.next, d.keys = append(d.next, make([]uint32, rowSize)...), append(d.keys, string(key))
		d.byKey[d.keys[len(d.keys)-1]] = state
		d.cached += 4*rowSize + len(key)
	}
	return state
}

// startAfter returns the state in which no match is under way.
func startAfter(before side) uint32 { return lineStart + rowSize*uint32(before) }

// find returns an offset within the first line of text that matches, or -1. Text is whole lines.
func (d *dfa) find(text []byte) int {
	// Where matches are dense the first few lines hold one, and lanes would only add work.
	const firstBytes = 512
	for at, end := 0, lineEnd(text, firstBytes); at < len(text); at, end = d.skipClean(text, end) {
		if found := d.findFrom(lineStart, text[at:end]); found >= 0 {
			return at + found
		}
	}
	return -1
}

// skipClean passes over lines that plainly do not match, and returns the next run of lines that needs a closer look.
func (d *dfa) skipClean(text []byte, at int) (start, end int) {
	const laneBytes = 2 << 10
	for {
		starts, longest := [lanes + 1]int{at}, 0
		for i := range lanes {
			starts[i+1] = lineEnd(text, starts[i]+laneBytes)
			longest = max(longest, starts[i+1]-starts[i])
		}
		if longest == 0 || starts[lanes-1]+longest > len(text) || !runLanes(d.next, text, &starts, longest) {
			return at, starts[lanes]
		}
		at = starts[lanes]
	}
}

// lineEnd returns the offset after the line that holds text[at], or len(text).
func lineEnd(text []byte, at int) int {
	if at >= len(text) {
		return len(text)
	}
	return at + bytes.IndexByte(text[at:], '\n') + 1
}

const lanes = 4

// runLanes reports whether n bytes from each start meet only known transitions
// that do not match. Each step waits for the one before, so four walks take
// little longer than one.
func runLanes(next []uint32, text []byte, starts *[lanes + 1]int, n int) bool {
	first, second, third, fourth := text[starts[0]:][:n], text[starts[1]:][:n], text[starts[2]:][:n], text[starts[3]:][:n]
	var a, b, c, d uint32 = lineStart, lineStart, lineStart, lineStart
	for i := range first {
		a, b, c, d = next[a+uint32(first[i])], next[b+uint32(second[i])], next[c+uint32(third[i])], next[d+uint32(fourth[i])]
		if a <= matched || b <= matched || c <= matched || d <= matched {
			return false
		}
	}
	return true
}

// findFrom returns the offset at which a match becomes certain, or -1.
func (d *dfa) findFrom(state uint32, text []byte) int {
	for at := 0; at < len(text); at++ {
		var n int
		state, n = run(d.next, state, text[at:])
		if at += n; at == len(text) {
			break
		}
		if d.next[state+uint32(text[at])] == matched {
			return at
		}
		if state = d.learn(state, text[at]); state == matched {
			return at
		}
	}
	return -1
}

// run follows known transitions, and returns the state before the first other one.
func run(next []uint32, state uint32, text []byte) (uint32, int) {
	for at, b := range text {
		following := next[uint(state)+uint(b)]
		if following <= matched {
			return state, at
		}
		state = following
	}
	return state, len(text)
}

func (d *dfa) learn(state uint32, b byte) uint32 {
	key := d.keys[state/rowSize]
	if d.cached > maxCacheBytes {
		d.reset()
		state = d.state([]byte(key))
	}
	following := d.successor(key, b)
	d.next[state+uint32(b)] = following
	return following
}

// successor holds bytes back until they make a character. In CRLF mode a carriage return waits likewise.
func (d *dfa) successor(key string, b byte) uint32 {
	before, held := side(key[0]), 2+int(key[1])
	var buffer [utf8.UTFMax]byte
	pending := append(append(buffer[:0], key[2:held]...), b)
	d.threads = d.threads[:0]
	for rest := key[held:]; rest != ""; rest = rest[4:] {
		d.threads = append(d.threads, binary.LittleEndian.Uint32([]byte(rest[:4])))
	}
	for len(pending) > 0 && utf8.FullRune(pending) && (!d.crlf || string(pending) != "\r") {
		if pending[0] == '\n' || d.crlf && string(pending) == "\r\n" {
			if d.follow(before, lineEdge) {
				return matched
			}
			return lineStart
		}
		r, size := literal.Decode(pending)
		if d.follow(before, sideOf(r)) {
			return matched
		}
		d.threads = d.threads[:0]
		for _, pc := range d.walker.reached {
			if d.walker.consumes(pc, r) {
				d.threads = append(d.threads, d.walker.Inst[pc].Out)
			}
		}
		before, pending = sideOf(r), pending[size:]
	}
	slices.Sort(d.threads)
	d.key = append(append(d.key[:0], byte(before), byte(len(pending))), pending...)
	for _, pc := range slices.Compact(d.threads) {
		d.key = binary.LittleEndian.AppendUint32(d.key, pc)
	}
	return d.state(d.key)
}

// follow lets a new match start at this place too.
func (d *dfa) follow(before, after side) bool {
	d.walker.begin()
	found := d.walker.follow(uint32(d.walker.Start), before, after)
	for _, pc := range d.threads {
		found = d.walker.follow(pc, before, after) || found
	}
	return found
}
