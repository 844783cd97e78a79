package phrase

import (
	"math/bits"
	"math/rand/v2"

	"github.com/mdz/mdz/internal/machine/arena"
)

const (
	// noSymbol marks a node that is only a prefix of phrases.
	noSymbol = symbolMask + 1

	// An edge is its parent, token and child in one word. The limit on
	// phrase bytes keeps the nodes within nodeBits.
	nodeBits = 22
	nodeMask = 1<<nodeBits - 1
)

// A trie maps runs of tokens to phrases. Its first nodes are the tokens themselves.
type trie struct {
	symbols []uint32 // by node
	edges   []uint64
	seed    uint64
	shift   uint
}

// reset empties the trie and makes room for that many edges.
func (t *trie) reset(a *arena.Arena, tokens, edges int) {
	t.symbols = arena.Fit(a, &t.symbols, tokens+edges)[:0]
	for id := range tokens {
		t.symbols = append(t.symbols, uint32(id))
	}
	size := max(1, bits.Len(uint(edges+edges/2))) // A shift of 64 would wrap to 0.
	clear(arena.Fit(a, &t.edges, 1<<size))
	t.seed = rand.Uint64() | 1
	t.shift = uint(64 - size)
}

// place returns where the edge is, or else the empty place where it belongs.
func (t *trie) place(key uint64) *uint64 { return t.placeFrom(t.firstPlace(key), key) }

func (t *trie) firstPlace(key uint64) uint32 {
	hash := key * t.seed
	return uint32((hash ^ hash>>32) * t.seed >> (t.shift & 63))
}

func (t *trie) placeFrom(at uint32, key uint64) *uint64 {
	for ; ; at++ {
		// One test for both outcomes, since which it will be cannot be predicted.
		edge := &t.edges[at&uint32(len(t.edges)-1)]
		if min(*edge, *edge>>nodeBits^key) == 0 {
			return edge
		}
	}
}

func edgeKey(parent, token uint32) uint64 { return uint64(parent)*noSymbol | uint64(token) }

// step returns 0 when no phrase goes on with the token.
func (t *trie) step(parent, token uint32) uint32 {
	return uint32(*t.place(edgeKey(parent, token)) & nodeMask)
}

// add returns the node of a run of tokens, making it if need be.
func (t *trie) add(tokens []uint32) uint32 {
	node := tokens[0]
	for _, token := range tokens[1:] {
		key := edgeKey(node, token)
		edge := t.place(key)
		if *edge == 0 {
			*edge = key<<nodeBits | uint64(len(t.symbols))
			t.symbols = append(t.symbols, noSymbol)
		}
		node = uint32(*edge & nodeMask)
	}
	return node
}

// symbol returns the symbol for a run of tokens, or noSymbol.
func (t *trie) symbol(tokens []uint32) uint32 {
	node := tokens[0]
	for _, token := range tokens[1:] {
		if node = t.step(node, token); node == 0 {
			return noSymbol
		}
	}
	return t.symbols[node]
}
