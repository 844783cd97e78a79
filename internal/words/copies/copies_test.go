package copies

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/vocab"
)

// resolve writes the copies to a side stream, and returns what the symbols then stand for.
func resolve(symbols []uint32, found []Copy, limit int) ([]uint32, bool) {
	a := new(arena.Arena)
	tables, side := entropy.NewWriter(0), entropy.NewWriter(0)
	NewEncoder(a, [][]Copy{found}, tables).Write(side, found)
	parts := make([]uint32, len(symbols), len(symbols)+Slack)
	for i, symbol := range symbols {
		parts[i] = symbol
		if symbol < Marks {
			parts[i] |= vocab.MarkBit
		}
	}
	r := ReadDecoder(a, entropy.NewReader(tables.Bytes())).NewResolver(slices.Grow(side.Bytes(), SideSlack), make([]uint32, limit+Slack))
	ok := r.Resolve(parts)
	return r.Tokens(), ok
}

// repetitive returns tokens of which most repeat earlier ones, near and far, with a change now and then.
func repetitive(seed uint64, n int) (tokens []uint32) {
	r := rand.New(rand.NewPCG(seed, 0))
	for len(tokens) < n {
		tokens = append(tokens, Marks+r.Uint32N(1+r.Uint32N(500)))
		distance := 1 + r.IntN(1+r.IntN(len(tokens)))
		for range r.IntN(1 + r.IntN(60)) {
			tokens = append(tokens, tokens[len(tokens)-distance])
		}
	}
	return tokens[:n]
}

func find(a *arena.Arena, tokens []uint32, effort Effort) ([]uint32, []Copy) {
	job := Job{Arena: a, Scratch: a.Inner(), Workers: 1, Effort: effort, Symbols: Marks + 500, Blocks: [][]uint32{slices.Clone(tokens)}, Progress: func(int) {}}
	marked, found := job.Run()
	return marked[0], found[0]
}

func TestCopiesGiveTheTokensBack(t *testing.T) {
	texts := [][]uint32{slices.Repeat([]uint32{Marks}, 3*maxLength)}
	for _, n := range []int{1, 3, 4, 17, 100, stretchTokens + 3, 3*stretchTokens + 1} {
		texts = append(texts, repetitive(uint64(n), n))
	}
	for _, tokens := range texts {
		for _, effort := range []Effort{{HashBits: 15, Parses: 1}, {HashBits: 8, Depth: 4, Parses: 3}} {
			symbols, found := find(new(arena.Arena), tokens, effort)
			if got, ok := resolve(symbols, found, len(tokens)); !ok || !slices.Equal(got, tokens) {
				t.Errorf("%d tokens with %+v came back as %d, ok %t", len(tokens), effort, len(got), ok)
			}
			if len(tokens) > 100 && len(symbols) > len(tokens)/3 {
				t.Errorf("%d tokens with %+v left %d symbols", len(tokens), effort, len(symbols))
			}
		}
	}
}

func TestACopyFromOutsideItsBlockIsRefused(t *testing.T) {
	const limit = 100
	for name, c := range map[string]struct {
		copy Copy
		ok   bool
	}{
		"from the start":     {newCopy(newDistance, 5, 2), true},
		"before the start":   {newCopy(newDistance, 5, 3), false},
		"remembered, before": {newCopy(3, 1, 3), false},
		"up to the limit":    {newCopy(newDistance, limit-2, 1), true},
		"past the limit":     {newCopy(newDistance, limit-1, 1), false},
		"far past the limit": {newCopy(1, maxLength, 1), false},
	} {
		got, ok := resolve([]uint32{Marks, Marks + 1, c.copy.mark()}, []Copy{c.copy}, limit)
		if ok != c.ok || len(got) > limit {
			t.Errorf("%s: got %d tokens, ok %t", name, len(got), ok)
		}
	}
}

func BenchmarkFind(b *testing.B) {
	tokens := repetitive(1, 1<<17)
	var a arena.Arena
	b.SetBytes(int64(len(tokens)))
	for b.Loop() {
		a.Reset()
		find(&a, tokens, Effort{HashBits: 15, Parses: 1})
	}
}
