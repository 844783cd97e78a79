package phrase

import (
	"math"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
)

// maxSteps bounds the trie steps for each token on average, and so the work on repetitive text.
const maxSteps = 32

// A match is a symbol that fits at a place in a block: from the top, its first
// token (24 bits), its cost (12), its length in tokens (8) and its symbol (20).
type match uint64

const (
	fromShift   = 40
	costShift   = 28
	lengthShift = 20
)

func (m match) from() uint32   { return uint32(m >> fromShift) }
func (m match) cost() uint32   { return uint32(m>>costShift) & 0xfff }
func (m match) to() uint32     { return m.from() + uint32(m>>lengthShift)&0xff }
func (m match) symbol() uint32 { return uint32(m) & symbolMask }

// A parser finds the cheapest way to spell a block. Its loops run over flat
// lists, with no inner loop for each token, whose end would be mispredicted.
type parser struct {
	arena *arena.Arena
	trie  *trie
	// priced holds each node's match without its place and length, or 0 if it has no symbol.
	priced []match
	// savings adds up, by symbol, how much dearer each use would be without it.
	savings []uint64

	found, matches, taken   []match
	walks                   [][2]uint32
	toEnd                   []uint64
	fromStart, owner, rival []uint32
	places                  [128]uint32
}

// parse appends the cheapest symbols that spell tokens.
func (p *parser) parse(tokens, out []uint32) []uint32 {
	matches := p.findMatches(tokens)

	// toEnd[i] is the cost from token i on, above the index of the match to take there.
	toEnd := arena.Fit(p.arena, &p.toEnd, len(tokens)+1)
	for i := range toEnd {
		toEnd[i] = math.MaxUint64
	}
	toEnd[len(tokens)] = 0
	for i := len(matches) - 1; i >= 0; i-- {
		m := matches[i]
		toEnd[m.from()] = min(toEnd[m.from()], (toEnd[m.to()]>>32+uint64(m.cost()))<<32|uint64(i))
	}
	owner := arena.Fit(p.arena, &p.owner, len(tokens))
	clear(owner)
	taken := arena.Fit(p.arena, &p.taken, len(tokens))[:0]
	for at := uint32(0); int(at) < len(tokens); {
		m := matches[uint32(toEnd[at])]
		owner[at] = uint32(len(taken))
		taken, out, at = append(taken, m), append(out, m.symbol()), m.to()
	}
	p.creditSavings(matches, taken)
	return out
}

// findMatches returns every match, ordered by first token.
func (p *parser) findMatches(tokens []uint32) []match {
	n := len(tokens)
	walks := arena.Fit(p.arena, &p.walks, n) // a first token and the node reached from it
	next := arena.Fit(p.arena, &p.fromStart, n+1)
	for i, token := range tokens {
		walks[i], next[i] = [2]uint32{uint32(i), token}, 1
	}
	found := p.found[:0]
	for length, steps := 2, 0; len(walks) > 0 && steps < maxSteps*n; length++ {
		if int(walks[len(walks)-1][0])+length > n {
			walks = walks[:len(walks)-1]
		}
		steps += len(walks)
		walks = p.advance(walks, tokens[min(length-1, n):])
		count := len(found)
		found = slices.Grow(found, len(walks))[:count+len(walks)]
		for _, walk := range walks {
			m := p.priced[walk[1]]
			found[count] = m | match(walk[0])<<fromShift | match(length)<<lengthShift
			isSymbol := uint32(-m >> 63)
			count, next[walk[0]] = count+int(isSymbol), next[walk[0]]+isSymbol
		}
		found = found[:count]
	}
	p.found = found

	matches := arena.Fit(p.arena, &p.matches, n+len(found))
	var at uint32
	for i, token := range tokens {
		matches[at] = p.priced[token] | match(i)<<fromShift | 1<<lengthShift
		next[i], at = at+1, at+next[i]
	}
	for _, m := range found {
		matches[next[m.from()]] = m
		next[m.from()]++
	}
	return matches
}

// advance takes each walk one token further, and returns those that are still in the trie.
func (p *parser) advance(walks [][2]uint32, tokens []uint32) [][2]uint32 {
	for batch := range slices.Chunk(walks, len(p.places)) {
		for i, walk := range batch {
			p.places[i] = p.trie.firstPlace(edgeKey(walk[1], tokens[walk[0]]))
		}
		kernel.Prefetch(p.trie.edges, p.places[:len(batch)])
		for i, walk := range batch {
			batch[i][1] = uint32(*p.trie.placeFrom(p.places[i], edgeKey(walk[1], tokens[walk[0]])) & nodeMask)
		}
	}
	alive := 0
	for _, walk := range walks {
		walks[alive] = walk
		alive += int(-walk[1] >> 31)
	}
	return walks[:alive]
}

// creditSavings compares each taken match with the cheapest spelling that overlaps it differently.
func (p *parser) creditSavings(matches, taken []match) {
	owner, toEnd := p.owner, p.toEnd
	fromStart, rival := p.fromStart, arena.Fit(p.arena, &p.rival, len(taken))
	var latest uint32
	for i := range owner {
		latest = max(latest, owner[i])
		owner[i], fromStart[i+1] = latest, math.MaxUint32
	}
	for i := range rival {
		rival[i] = math.MaxUint32
	}
	fromStart[0] = 0
	for _, m := range matches {
		first, last := owner[m.from()], owner[m.to()-1]
		cost := fromStart[m.from()] + m.cost()
		fromStart[m.to()] = min(fromStart[m.to()], cost)
		cost += uint32(toEnd[m.to()] >> 32)
		if m == taken[first] {
			cost = math.MaxUint32
		}
		rival[first] = min(rival[first], cost)
		rival[last] = min(rival[last], cost)
	}
	total := uint32(toEnd[0] >> 32)
	for i, m := range taken {
		p.savings[m.symbol()] += uint64(rival[i] - total)
	}
}
