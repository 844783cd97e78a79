package phrase

import (
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
)

// maxSteps bounds the trie steps for each token on average, and so the work on repetitive text.
// Prose takes under three. A short stretch may take leastSteps more.
const (
	maxSteps   = 6
	leastSteps = 1 << 10
)

// A match is a symbol that fits at a place in a block: from the top, its first
// token (24 bits), its cost (12), its length in tokens (8) and its symbol (20).
type match uint64

const (
	fromShift   = 40
	costShift   = 28
	lengthShift = 20
)

// newMatch returns a match that has no place yet. It is not 0, since nothing is free.
func newMatch(symbol uint32, cost int64) match { return match(cost)<<costShift | match(symbol) }

func (m match) at(from uint32, length int) match {
	return m | match(from)<<fromShift | match(length)<<lengthShift
}

func (m match) from() uint32   { return uint32(m >> fromShift) }
func (m match) cost() uint32   { return uint32(m>>costShift) & 0xfff }
func (m match) to() uint32     { return m.from() + uint32(m>>lengthShift)&0xff }
func (m match) symbol() uint32 { return uint32(m) & symbolMask }

// A walk is a first token, and the node of the trie that has been reached from it, or 0 if it has left the trie.
type walk [2]uint32

func (w walk) from() uint32 { return w[0] }
func (w walk) node() uint32 { return w[1] }

// findMatches returns the matches in a block, ordered by first token, or false if that would take too many steps.
//
// A walk starts at every token, and all take one step together, so that their cache misses overlap.
// That finds the matches by length, and a counting sort then orders them.
func (p *parser) findMatches(tokens []uint32) ([]match, bool) {
	n := len(tokens)
	walks := arena.Fit(p.arena, &p.walks, n)
	counts := arena.Fit(p.arena, &p.perToken, n+1)
	for i, token := range tokens {
		walks[i] = walk{uint32(i), token}
		counts[i] = 1
	}
	p.found = p.found[:0]
	for length, steps := 2, 0; len(walks) > 0; length++ {
		if int(walks[len(walks)-1].from())+length > n {
			walks = walks[:len(walks)-1]
		}
		steps += len(walks)
		if steps > maxSteps*n+leastSteps {
			return nil, false
		}
		walks = p.advance(walks, tokens[min(length-1, n):])
		p.noteMatches(walks, length, counts)
	}

	matches := arena.Fit(p.arena, &p.matches, n+len(p.found))
	next := counts
	var at uint32
	for i, token := range tokens {
		matches[at] = p.priced[token].at(uint32(i), 1)
		count := counts[i]
		next[i] = at + 1
		at += count
	}
	for _, m := range p.found {
		matches[next[m.from()]] = m
		next[m.from()]++
	}
	return matches, true
}

// noteMatches writes a match for every walk, and keeps those whose node is a symbol. Which those are cannot be predicted.
func (p *parser) noteMatches(walks []walk, length int, counts []uint32) {
	kept := len(p.found)
	found := arena.Grow(p.arena, p.found, len(walks))[:kept+len(walks)]
	for _, w := range walks {
		m := p.priced[w.node()]
		found[kept] = m.at(w.from(), length)
		isSymbol := uint32(-m >> 63)
		kept += int(isSymbol)
		counts[w.from()] += isSymbol
	}
	p.found = found[:kept]
}

// advance takes each walk on by the token at its index in next, and returns those that are still in the trie.
func (p *parser) advance(walks []walk, next []uint32) []walk {
	for batch := range slices.Chunk(walks, len(p.places)) {
		for i, w := range batch {
			p.places[i] = p.trie.firstPlace(edgeKey(w.node(), next[w.from()]))
		}
		kernel.Prefetch(p.trie.edges, p.places[:len(batch)])
		for i, w := range batch {
			edge := p.trie.placeFrom(p.places[i], edgeKey(w.node(), next[w.from()]))
			batch[i] = walk{w.from(), uint32(*edge & nodeMask)}
		}
	}
	alive := 0
	for _, w := range walks {
		walks[alive] = w
		alive += int(-w.node() >> 31)
	}
	return walks[:alive]
}
