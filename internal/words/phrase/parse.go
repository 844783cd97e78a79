package phrase

import (
	"math"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
)

// A block is parsed in stretches of this many tokens, which keeps the lists in the cache.
const stretchTokens = 1 << 14

// A parser finds the cheapest way to spell a block. Its loops run over flat
// lists, with no inner loop for each token, whose end would be mispredicted.
type parser struct {
	arena *arena.Arena
	trie  *trie
	// priced holds each node's match without its place, or 0 if it has no symbol.
	priced []match
	// savings adds up, by symbol, how much dearer each use would be without it.
	savings []uint64

	found, matches, taken  []match
	walks                  []walk
	toEnd                  []route
	perToken, owner, rival []uint32
	places                 [128]uint32
}

// A route is the cheapest way from a token to the end: its cost, above the index of the match to take first.
type route uint64

func newRoute(cost uint32, first int) route { return route(cost)<<32 | route(first) }

func (r route) cost() uint32  { return uint32(r >> 32) }
func (r route) first() uint32 { return uint32(r) }

// parse appends the cheapest symbols that spell tokens.
func (p *parser) parse(tokens, out []uint32) []uint32 {
	for stretch := range slices.Chunk(tokens, stretchTokens) {
		if matches, ok := p.findMatches(stretch); ok {
			out = p.takeCheapest(matches, len(stretch), out)
		} else {
			out = p.takeLongest(stretch, out)
		}
	}
	return out
}

// takeCheapest goes through the matches from the last, so the route from each one's end is final when it is met.
func (p *parser) takeCheapest(matches []match, tokens int, out []uint32) []uint32 {
	toEnd := arena.Fit(p.arena, &p.toEnd, tokens+1)
	for i := range toEnd {
		toEnd[i] = math.MaxUint64
	}
	toEnd[tokens] = 0
	for i := len(matches) - 1; i >= 0; i-- {
		m := matches[i]
		toEnd[m.from()] = min(toEnd[m.from()], newRoute(m.cost()+toEnd[m.to()].cost(), i))
	}
	taken := arena.Fit(p.arena, &p.taken, tokens)[:0]
	for at := uint32(0); int(at) < tokens; {
		m := matches[toEnd[at].first()]
		taken = append(taken, m)
		out = append(out, m.symbol())
		at = m.to()
	}
	p.creditSavings(matches, taken)
	return out
}

// takeLongest is for a stretch in which nearly everything matches. It walks the trie only from where a phrase has ended.
func (p *parser) takeLongest(tokens, out []uint32) []uint32 {
	for len(tokens) > 0 {
		longest, length := p.priced[tokens[0]], 1
		node := tokens[0]
		for i := 1; i < len(tokens); i++ {
			node = p.trie.step(node, tokens[i])
			if node == 0 {
				break
			}
			if p.priced[node] != 0 {
				longest, length = p.priced[node], i+1
			}
		}
		// Without it there would be about one more codeword.
		p.savings[longest.symbol()] += uint64(longest.cost() / 2)
		out = append(out, longest.symbol())
		tokens = tokens[length:]
	}
	return out
}

// creditSavings compares each taken match with its rival: the cheapest whole spelling that has another match in its place.
// A match rivals the taken ones in which it starts and ends.
func (p *parser) creditSavings(matches, taken []match) {
	tokens := len(p.toEnd) - 1
	owner := p.owners(taken, tokens)
	rival := arena.Fit(p.arena, &p.rival, len(taken))
	fromStart := arena.Fit(p.arena, &p.perToken, tokens+1)
	for _, costs := range [...][]uint32{rival, fromStart} {
		for i := range costs {
			costs[i] = math.MaxUint32
		}
	}
	fromStart[0] = 0
	for _, m := range matches {
		cost := fromStart[m.from()] + m.cost()
		fromStart[m.to()] = min(fromStart[m.to()], cost)
		cost += p.toEnd[m.to()].cost()
		first, last := owner[m.from()], owner[m.to()-1]
		if m == taken[first] {
			cost = math.MaxUint32
		}
		rival[first] = min(rival[first], cost)
		rival[last] = min(rival[last], cost)
	}
	total := p.toEnd[0].cost()
	for i, m := range taken {
		p.savings[m.symbol()] += uint64(rival[i] - total)
	}
}

// owners returns, for each token, the index of the taken match that covers it.
func (p *parser) owners(taken []match, tokens int) []uint32 {
	owner := arena.Fit(p.arena, &p.owner, tokens)
	clear(owner)
	for i, m := range taken {
		owner[m.from()] = uint32(i)
	}
	var latest uint32
	for i := range owner {
		latest = max(latest, owner[i])
		owner[i] = latest
	}
	return owner
}
