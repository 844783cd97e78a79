package vocab

import (
	"sync"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
)

// Gather reads up to gapParts past a span, where a later call must not be writing.
const gapParts = 4

// A Partial is a Table that numbers its entries by position, and makes each when it is first asked for.
// No run is decoded twice, so all calls together take about the time and the memory of a whole table.
// It is safe for concurrent use.
type Partial struct {
	*Vocabulary
	ranking *order

	mu    sync.Mutex
	table *Table
	made  set
	// halves holds the runs of phrases that are in halvesRead, as they are stored.
	halves     []Pair
	halvesRead set
	// run is room for the tokens of one run, and runBytes counts the text of all that were read.
	run      List
	runBytes int
	// err stays, since a damaged run must not be decoded again and again.
	err error
}

// Partial returns a table that has no entries yet.
func (v *Vocabulary) Partial() (*Partial, error) {
	o, err := v.order()
	if err != nil {
		return nil, err
	}
	p := &Partial{Vocabulary: v, ranking: o, table: v.newTable(v.Entries()), made: newSet(v.arena, v.Entries())}
	p.halves = arena.Dirty[Pair](v.arena, v.Phrases)
	p.halvesRead = newSet(v.arena, v.runCount(v.Phrases))
	p.run = v.newList(min(v.Tokens, 1<<v.runBits))
	p.made.add(uint32(v.Entries()))
	if v.Marks > 0 {
		p.table.Spans[v.Entries()] = 0
		p.table.Parts = arena.Dirty[uint32](v.arena, v.Entries()+kernel.SpanSlack)[:0]
	}
	return p, nil
}

// ToPositions changes ranks to the numbers that their entries have in the table.
func (p *Partial) ToPositions(ranks []uint32) {
	positions := p.ranking.positions()
	for i, rank := range ranks {
		if int(rank) < len(positions) {
			ranks[i] = positions[rank]
		}
	}
}

// With returns the table once it has the entries at these positions. Later calls leave the result valid.
func (p *Partial) With(positions []uint32) (Table, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	parts := len(p.table.Parts)
	for _, position := range positions {
		if !p.made.has(position) && p.err == nil {
			p.err = p.make(position, 0)
		}
	}
	if len(p.table.Parts) > parts {
		p.addParts(gapParts)
	}
	return *p.table, p.err
}

// make adds an entry that lies within depth phrases.
func (p *Partial) make(position uint32, depth int) error {
	switch {
	case p.made.has(position):
		return nil
	case int(position) < p.Marks:
		p.addSpan(position, 1)
		p.table.setPart(position, MarkBit|position)
		p.made.add(position)
		return nil
	case int(position) < p.Marks+p.Tokens:
		return p.makeTokens((int(position) - p.Marks) >> p.runBits)
	case depth >= MaxEntryParts:
		return errPhraseLimit
	default:
		return p.makePhrase(position, depth)
	}
}

func (p *Partial) makeTokens(run int) error {
	s, err := p.speller()
	if err != nil {
		return err
	}
	p.run.empty()
	if !p.readRun(&tokenReader{speller: s}, run, &p.run) {
		return errTokens
	}
	p.runBytes += len(p.run.Text)
	if p.runBytes > p.tokenBytes {
		return errTokens
	}
	for i, position := range p.run.Positions {
		if p.Marks > 0 {
			p.addSpan(position, 1)
		}
		p.table.setToken(position, &p.run, i)
		p.made.add(position)
	}
	return nil
}

func (p *Partial) makePhrase(position uint32, depth int) error {
	pair, err := p.pairAt(position)
	for i := 0; i < len(pair) && err == nil; i++ {
		err = p.make(pair[i], depth+1)
	}
	if err != nil {
		return err
	}
	t := p.table
	if p.Marks > 0 {
		parts := len(t.Spans[pair[0]].In(t.Parts)) + len(t.Spans[pair[1]].In(t.Parts))
		if parts > MaxEntryParts || len(t.Parts)+parts > maxTotalParts+gapParts*p.Entries() {
			return errPhraseLimit
		}
		p.addSpan(position, parts)
	}
	if !t.join(joining{position, pair[0], pair[1]}) {
		return errPhraseLimit
	}
	p.made.add(position)
	return nil
}

func (p *Partial) addSpan(position uint32, parts int) {
	p.table.Spans[position] = kernel.NewSpan(len(p.table.Parts), parts)
	p.addParts(parts)
}

func (p *Partial) addParts(n int) {
	t := p.table
	t.Parts = arena.Grow(p.arena, t.Parts, n+kernel.SpanSlack)[:len(t.Parts)+n]
}

// pairAt returns the positions of a phrase's halves.
func (p *Partial) pairAt(position uint32) (Pair, error) {
	index := int(position) - p.Marks - p.Tokens
	if p.isFormat1() {
		all, err := p.pairs() // It has one run.
		if err != nil {
			return Pair{}, err
		}
		return all[index], nil
	}
	if run := index >> p.runBits; !p.halvesRead.has(uint32(run)) {
		if err := p.readPairRun(run, p.halves); err != nil {
			return Pair{}, err
		}
		p.halvesRead.add(uint32(run))
	}
	pair := p.halves[index]
	if !p.link(p.ranking, p.ranking.positions(), &pair, position) {
		return Pair{}, errHalf
	}
	return pair, nil
}
