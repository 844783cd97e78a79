package vocab

import (
	"math"
	"slices"
	"sync"

	"github.com/mdz/mdz/internal/machine/arena"
)

const (
	// An entry takes several times as long to make singly. So after its first call a Partial takes no more
	// than about one entry in fullShare, which also bounds its time and memory over any number of calls.
	fullShare = 4
	// An entry is decoded with all that precede it in its run. In longer runs than these, that is most of the vocabulary.
	longestRunBits = 8
	// With manyPerRun tokens wanted of the average run, nearly all of each would be read.
	manyPerRun = 8
)

// A Partial is a Table that numbers and makes each entry when it is first asked for. It is safe for concurrent use.
type Partial struct {
	*Vocabulary
	ranking *order

	mu    sync.Mutex
	table *Table
	// numbers is by position. It is 0, which is the empty slot's, for an entry that has none yet.
	numbers []uint16
	// full also follows an error, which Table then meets.
	full bool

	// wanted has the entries that the current call must make. The others are room for one run.
	wanted     set
	tokensRoom List
	pairsRoom  []Pair
}

// Partial returns a table that has no entries yet. With marks it never has any, since such a block needs most of the vocabulary.
func (v *Vocabulary) Partial() *Partial {
	o, err := v.order()
	if err != nil || v.Marks > 0 || v.runBits > longestRunBits {
		return &Partial{full: true}
	}
	p := &Partial{Vocabulary: v, ranking: o, table: v.newTable(0)}
	p.numbers = arena.Make[uint16](v.arena, v.Entries())
	p.wanted = newSet(v.arena, v.Entries())
	p.tokensRoom = v.newList(1 << v.runBits)
	p.pairsRoom = arena.Dirty[Pair](v.arena, 1<<v.runBits)
	return p
}

// With returns the table once it has the entries with these ranks, and changes the ranks to their numbers in it.
// Later calls leave the result valid. If it is not ok it leaves them, and the whole Table is needed.
func (p *Partial) With(ranks []uint32) (_ Table, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.full {
		return Table{}, false
	}
	positions := p.ranking.positions()
	lacks := false
	for _, rank := range ranks {
		if int(rank) >= len(positions) {
			p.full = true
			return Table{}, false
		}
		lacks = p.want(positions[rank]) || lacks
	}
	if lacks && (!p.hasRoom(len(ranks)) || !p.makeWanted()) {
		p.full = true
		return Table{}, false
	}
	for i, rank := range ranks {
		ranks[i] = uint32(p.numbers[positions[rank]])
	}
	return *p.table, true
}

// hasRoom allows more entries if the tokens are decoded already, since that is most of an entry's cost.
func (p *Partial) hasRoom(entries int) bool {
	room := p.Entries()
	if !p.hasAll.Load() {
		room /= fullShare
	}
	return len(p.table.Slots) == 1 || len(p.table.Slots)+entries <= room
}

func (p *Partial) want(position uint32) (isNew bool) {
	isNew = p.numbers[position] == 0
	if isNew {
		p.wanted.add(position)
	}
	return isNew
}

// makeWanted numbers the entries in order of position, so that a phrase comes after its halves.
func (p *Partial) makeWanted() (ok bool) {
	pairs, ok := p.wantHalves()
	t := p.table
	first, added := len(t.Slots), p.wanted.count(0, p.Entries())
	if !ok || first+added > math.MaxUint16 {
		return false
	}
	t.Slots = arena.Grow(p.arena, t.Slots, added)
	for position := range p.wanted.members(0, p.Entries()) {
		p.numbers[position] = uint16(len(t.Slots))
		t.Slots = t.Slots[:len(t.Slots)+1]
	}
	phrases := func(yield func(joining) bool) {
		for i, pair := range slices.Backward(pairs) {
			if !yield(joining{uint32(len(t.Slots) - 1 - i), uint32(p.numbers[pair[0]]), uint32(p.numbers[pair[1]])}) {
				return
			}
		}
	}
	ok = p.makeTokens() && t.joinAll(phrases) == nil
	clear(p.wanted)
	return ok
}

// wantHalves wants all that the wanted phrases are made of, and returns those phrases, last first.
// Halves precede their phrase, so one pass from the end meets each after all that need it.
func (p *Partial) wantHalves() (pairs []Pair, ok bool) {
	m, err := p.pairModel()
	if err != nil {
		return nil, false
	}
	first, positions := p.Tokens, p.ranking.positions()
	pairs = make([]Pair, 0, 2*p.wanted.count(first, p.Entries()))
	runStart := p.Entries()
	for end := p.wanted.end(first, p.Entries()); end > first; end = p.wanted.end(first, end-1) {
		if end <= runStart {
			run := (end - 1 - first) >> p.runBits
			runStart = first + run<<p.runBits
			r := p.pairRuns.reader(run)
			m.read(&r, p.pairsRoom[:end-runStart])
		}
		pair := p.pairsRoom[end-1-runStart]
		if !p.link(p.ranking, positions, &pair, uint32(end-1)) {
			return nil, false
		}
		p.want(pair[0])
		p.want(pair[1])
		pairs = append(pairs, pair)
	}
	return pairs, true
}

// makeTokens reads each run as far as it is needed. If that is most runs, all are better read on several threads.
func (p *Partial) makeTokens() (ok bool) {
	first, end := p.Marks, p.Marks+p.Tokens
	if p.hasAll.Load() || p.wanted.count(first, end)<<p.runBits > manyPerRun*p.Tokens {
		lists, err := p.all()
		for i := range lists {
			p.setTokens(&lists[i])
		}
		return err == nil
	}
	s, err := p.speller()
	if err != nil {
		return false
	}
	for end = p.wanted.end(first, end); end > first; end = p.wanted.end(first, end) {
		run := (end - 1 - first) >> p.runBits
		n := end - first - run<<p.runBits
		p.tokensRoom.empty()
		if !p.readRun(s, run, n, &p.tokensRoom) {
			return false
		}
		p.setTokens(&p.tokensRoom)
		end -= n
	}
	return true
}

// setTokens takes a list that has no gaps.
func (p *Partial) setTokens(list *List) {
	first := int(list.Positions[0])
	for position := range p.wanted.members(first, first+len(list.Positions)) {
		p.table.setToken(uint32(p.numbers[position]), list, position-first)
	}
}
