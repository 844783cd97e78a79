package phrase

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/vocab"
)

// refine tidies the phrases and parses the original tokens with them at the lowest cost.
func (t *Text) refine(p *prices, original [][]uint32) {
	spellings := t.spellings()
	t.index(spellings)
	t.resplit(p, spellings)
	t.dropUnused()
	t.index(t.spellings())

	priced := arena.Make[match](t.temporary, len(t.trie.symbols))
	for node, symbol := range t.trie.symbols {
		if symbol != noSymbol {
			priced[node] = newMatch(symbol, p.use(t.Counts[symbol]))
		}
	}
	for i := range t.workers {
		w := &t.workers[i].parser
		w.arena = t.arena
		w.trie = &t.trie
		w.priced = priced
		clear(arena.Fit(t.arena, &w.savings, t.symbols()))
	}
	t.count(func(w *worker, i int) { t.Blocks[i] = w.parser.parse(original[i], t.Blocks[i][:0]) })
}

// weed takes their uses from the phrases that saved less in the last parse than they cost.
func (t *Text) weed(p *prices) {
	for symbol := t.tokens; symbol < t.symbols(); symbol++ {
		var saved int64
		for i := range t.workers {
			saved += int64(t.workers[i].parser.savings[symbol])
		}
		if saved < p.rent[stepOf(t.Counts[symbol])]+phraseBits*bit {
			t.Counts[symbol] = 0
		}
	}
}

// spellings returns each phrase as tokens.
func (t *Text) spellings() [][]uint32 {
	total := 0
	for _, size := range t.sizes[t.tokens:] {
		total += int(size+1) / 2
	}
	all := arena.Dirty[uint32](t.temporary, total)[:0]
	spellings := make([][]uint32, len(t.Phrases))
	for i, pair := range t.Phrases {
		start := len(all)
		for _, half := range pair {
			if int(half) < t.tokens {
				all = append(all, half)
			} else {
				all = append(all, spellings[int(half)-t.tokens]...)
			}
		}
		spellings[i] = all[start:]
	}
	return spellings
}

// index fills the trie. Where phrases have the same text, the first takes the uses of all.
func (t *Text) index(spellings [][]uint32) {
	edges := 0
	for _, tokens := range spellings {
		edges += len(tokens)
	}
	t.trie.reset(t.arena, t.tokens, edges)
	for i, tokens := range spellings {
		symbol := uint32(t.tokens + i)
		node := t.trie.add(tokens)
		if first := &t.trie.symbols[node]; *first == noSymbol {
			*first = symbol
		} else {
			t.Counts[*first] += t.Counts[symbol]
			t.Counts[symbol] = 0
		}
	}
}

// resplit gives each phrase the cheapest pair of halves that spell it, and
// then orders the phrases by length so that halves come first again.
func (t *Text) resplit(p *prices, spellings [][]uint32) {
	for i, tokens := range spellings {
		cheapest := int64(math.MaxInt64)
		for at := 1; at < len(tokens); at++ {
			left, right := t.trie.symbol(tokens[:at]), t.trie.symbol(tokens[at:])
			if left == noSymbol || right == noSymbol {
				continue
			}
			cost := p.use(t.Counts[left]) + p.use(t.Counts[right])
			if t.Counts[left] == 0 || t.Counts[right] == 0 {
				cost += phraseBits * bit // It would be stored only for this.
			}
			if cost < cheapest {
				cheapest = cost
				t.Phrases[i] = vocab.Pair{left, right}
			}
		}
	}
	order := make([]uint32, len(t.Phrases))
	for i := range order {
		order[i] = uint32(i)
	}
	slices.SortStableFunc(order, func(a, b uint32) int { return cmp.Compare(len(spellings[a]), len(spellings[b])) })
	t.reorder(order)
}

// dropUnused removes the phrases that have no uses and are no half of one that has.
func (t *Text) dropUnused() {
	needed := make([]bool, t.symbols())
	var order []uint32
	for i, pair := range slices.Backward(t.Phrases) {
		if needed[t.tokens+i] || t.Counts[t.tokens+i] > 0 {
			needed[pair[0]], needed[pair[1]] = true, true
			order = append(order, uint32(i))
		}
	}
	slices.Reverse(order)
	t.reorder(order)
}

// reorder keeps the listed phrases, in that order. The blocks are then stale.
func (t *Text) reorder(order []uint32) {
	renamed := arena.Dirty[uint32](t.temporary, t.symbols())
	for id := range t.tokens {
		renamed[id] = uint32(id)
	}
	phrases := arena.Clone(t.temporary, t.Phrases)
	counts := arena.Clone(t.temporary, t.Counts[t.tokens:])
	t.Phrases = t.Phrases[:0]
	t.Counts = t.Counts[:t.tokens]
	t.sizes = t.sizes[:t.tokens]
	for _, i := range order {
		pair := vocab.Pair{renamed[phrases[i][0]], renamed[phrases[i][1]]}
		renamed[t.tokens+int(i)] = uint32(t.symbols())
		t.Phrases = append(t.Phrases, pair)
		t.Counts = append(t.Counts, counts[i])
		t.sizes = append(t.sizes, byte(t.joinedSize(pair)))
	}
}
