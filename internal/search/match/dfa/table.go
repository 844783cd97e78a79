package dfa

import (
	"encoding/binary"
	"slices"

	"github.com/mdz/mdz/internal/method/literal"
)

// A State is the offset of its row in a table. The first row is no state's, which leaves its offsets for other uses.
type State uint32

const (
	// unknown marks a transition that has not been worked out.
	unknown State = iota
	// final ends a run: in search of lines at a match, and in search of a match's end where none can follow.
	final
)

// maxTableBytes bounds the states kept. Past it they are dropped, and built again as needed.
const maxTableBytes = 8 << 20

// A purpose is what a table is run for.
type purpose int

const (
	// findingLines lets a match start anywhere, and ends at the first.
	findingLines purpose = iota
	// findingStarts runs a reversed program from right to left, lets a match end anywhere, and never ends.
	findingStarts
	// findingEnds follows the matches that start at one place.
	findingEnds
)

// A table holds the transitions that have been needed so far.
//
// A state is the side that was read last, and the instructions that are under way. An assertion
// also looks at the side that comes next, so a match is seen one symbol after its end.
type table struct {
	walker
	purpose purpose

	// next and matches are indexed by state plus column. Matches is 1 where a match ends before the symbol.
	next    []State
	matches []byte
	// keys describes each row's state.
	keys     []string
	byKey    map[string]State
	byRare   map[rareStep]transition
	keyBytes int
	// clearings counts the times that all states were dropped.
	clearings int

	threads []uint32
	key     []byte
}

type rareStep struct {
	from State
	r    rune
}

type transition struct {
	to      State
	matches byte
}

func newTable(p *Program, use purpose) *table {
	t := &table{walker: walker{Program: p, visited: make([]uint64, len(p.Inst))}, purpose: use}
	t.clear()
	return t
}

func (t *table) clear() {
	t.next = append(t.next[:0], make([]State, t.width)...)
	t.matches = append(t.matches[:0], make([]byte, t.width)...)
	t.keys = append(t.keys[:0], "")
	t.byKey = map[string]State{}
	t.byRare = map[rareStep]transition{}
	t.keyBytes = 0
	t.clearings++
	var threads []uint32
	if t.purpose == findingEnds {
		threads = append(threads, uint32(t.Start))
	}
	for last := range sides {
		t.state(appendKey(nil, last, threads))
	}
}

// start returns the state in which a run begins.
func (t *table) start(last side) State { return State((1 + uint32(last)) * t.width) }

func (t *table) bytes() int {
	const bytesPerEntry, bytesPerMapEntry = 5, 64
	return bytesPerEntry*len(t.next) + t.keyBytes + bytesPerMapEntry*(len(t.keys)+len(t.byRare))
}

// makeRoom empties a table that is full, and gives the states that are in use their new names.
func (t *table) makeRoom(inUse ...*State) {
	if t.bytes() <= maxTableBytes {
		return
	}
	keys := make([]string, len(inUse))
	for i, s := range inUse {
		keys[i] = t.keys[uint32(*s)/t.width]
	}
	t.clear()
	for i, s := range inUse {
		*s = t.state([]byte(keys[i]))
	}
}

func (t *table) state(key []byte) State {
	if s, known := t.byKey[string(key)]; known {
		return s
	}
	s := State(len(t.next))
	t.next = append(t.next, make([]State, t.width)...)
	t.matches = append(t.matches, make([]byte, t.width)...)
	t.next[uint32(s)+fillerColumn] = s
	kept := string(key)
	t.keys = append(t.keys, kept)
	t.byKey[kept] = s
	t.keyBytes += len(kept)
	return s
}

// step returns the transition on the first character of text, which has the given symbol.
func (t *table) step(from State, symbol byte, text []byte) transition {
	column := t.columns[symbol]
	if column == uint32(lineEdge) {
		return t.stop(from, lineEdge)
	}
	entry := uint32(from) + column
	if t.next[entry] != unknown {
		return transition{t.next[entry], t.matches[entry]}
	}
	r, _ := literal.Decode(text)
	if symbol != rare {
		return t.keep(entry, t.consume(from, r))
	}
	found, known := t.byRare[rareStep{from, r}]
	if !known {
		found = t.consume(from, r)
		t.byRare[rareStep{from, r}] = found
	}
	return found
}

// stop returns the transition at the end of what is read, beyond which lies the given side.
func (t *table) stop(from State, beyond side) transition {
	entry := uint32(from) + uint32(beyond)
	if t.next[entry] != unknown {
		return transition{t.next[entry], t.matches[entry]}
	}
	_, matches := t.follow(from, beyond)
	if matches == 1 && t.purpose == findingLines {
		return t.keep(entry, transition{final, matches})
	}
	return t.keep(entry, transition{t.start(lineEdge), matches})
}

func (t *table) keep(entry uint32, found transition) transition {
	t.next[entry] = found.to
	t.matches[entry] = found.matches
	return found
}

func (t *table) consume(from State, r rune) transition {
	waiting, matches := t.follow(from, sideOf(r))
	t.threads = t.threads[:0]
	for _, pc := range waiting {
		if inst := &t.Inst[pc]; consumes(inst, r) {
			t.threads = append(t.threads, inst.Out)
		}
	}
	if t.purpose == findingLines && matches == 1 || t.purpose == findingEnds && len(t.threads) == 0 {
		return transition{final, matches}
	}
	slices.Sort(t.threads)
	t.key = appendKey(t.key[:0], sideOf(r), slices.Compact(t.threads))
	return transition{t.state(t.key), matches}
}

// follow walks a state's threads up to a character of the coming side.
func (t *table) follow(from State, coming side) (waiting []uint32, matches byte) {
	var last side
	last, t.threads = parseKey(t.keys[uint32(from)/t.width], t.threads[:0])
	if t.purpose != findingEnds {
		t.threads = append(t.threads, uint32(t.Start))
	}
	before, after := last, coming
	if t.purpose == findingStarts {
		before, after = coming, last
	}
	waiting, matched := t.walk(t.threads, before, after)
	if matched {
		matches = 1
	}
	return waiting, matches
}

// appendKey writes the side, and then the sorted threads as runs: a distance, and how many threads
// each lie that far past the one before. The thousand threads of a long repeat are thus one run.
func appendKey(key []byte, last side, threads []uint32) []byte {
	key = append(key, byte(last))
	var previous uint32
	for len(threads) > 0 {
		distance := threads[0] - previous
		count := 1
		for count < len(threads) && threads[count]-threads[count-1] == distance {
			count++
		}
		key = binary.AppendUvarint(key, uint64(distance))
		key = binary.AppendUvarint(key, uint64(count))
		previous = threads[count-1]
		threads = threads[count:]
	}
	return key
}

func parseKey(key string, threads []uint32) (side, []uint32) {
	rest := []byte(key[1:])
	number := func() uint32 {
		n, size := binary.Uvarint(rest)
		rest = rest[size:]
		return uint32(n)
	}
	var pc uint32
	for len(rest) > 0 {
		distance := number()
		for range number() {
			pc += distance
			threads = append(threads, pc)
		}
	}
	return side(key[0]), threads
}
