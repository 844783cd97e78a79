package phrase

import (
	"math/bits"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/words/vocab"
)

// An offer is a phrase's symbol with a score above it. Of two overlapping offers the higher wins.
const (
	symbolMask = scoreUnit - 1
	scoreUnit  = 1 << kernel.SymbolBits
	maxScore   = 1<<11 - 1

	// maxPhraseBytes keeps the phrases well within the format's limit, and the parser's trie small.
	maxPhraseBytes = 6 << 20
	// The left symbols are dealt out in this many shares, each of about as many uses.
	shares = 32
)

type candidate struct {
	pair  vocab.Pair
	offer uint32
	// often says that the pair has many more uses than it needs.
	often bool
}

// joinPairs makes one pass, and returns the offers that it made, or nil if it found no phrase.
//
// Millions of distinct pairs would swamp a hash table. Instead a counting sort
// gathers the successors of each symbol, and a plain array counts them.
func (t *Text) joinPairs(p *prices) kernel.Offers {
	starts := t.gatherSuccessors()
	bounds := shareBounds(starts)
	found := make([][]candidate, shares)
	parallel.For(len(t.workers), shares, func(w, i int) {
		found[i] = t.propose(&t.workers[w], p, starts, bounds[i], bounds[i+1])
	})
	old := t.symbols()
	t.accept(found)
	if t.symbols() == old {
		return nil
	}
	offers := t.offers(found, t.symbols()-old)
	t.count(func(w *worker, i int) { t.join(w, i, offers) })
	return offers
}

func (t *Text) join(w *worker, i int, offers kernel.Offers) {
	block := t.Blocks[i]
	scratch := arena.Fit(t.arena, &w.scratch, len(block))
	t.Blocks[i] = block[:offers.Join(block, scratch)]
}

// gatherSuccessors returns where each symbol's successors start. The end of a block counts as one more symbol.
func (t *Text) gatherSuccessors() []uint32 {
	starts := arena.Dirty[uint32](t.temporary, len(t.Counts)+1)
	starts[0] = 0
	for symbol, count := range t.Counts {
		starts[symbol+1] = starts[symbol] + count
	}
	successors := arena.Fit(t.arena, &t.successors, int(starts[len(t.Counts)]))
	t.aimCursors(starts)
	t.eachWorker(func(w *worker) {
		cursors := w.perSymbol
		for _, block := range t.Blocks[w.from:w.to] {
			kernel.Scatter(block, uint32(len(t.Counts)), cursors, successors)
		}
		clear(cursors)
	})
	return starts
}

// aimCursors gives each worker its own part of each symbol's successors.
func (t *Text) aimCursors(starts []uint32) {
	copy(arena.Fit(t.arena, &t.workers[0].perSymbol, len(starts)), starts)
	for i := 1; i < len(t.workers); i++ {
		before := &t.workers[i-1]
		cursors := arena.Fit(t.arena, &t.workers[i].perSymbol, len(starts))
		for symbol, count := range before.counts {
			cursors[symbol] = before.perSymbol[symbol] + count
		}
	}
}

// shareBounds returns the first symbol of each share.
func shareBounds(starts []uint32) (bounds [shares + 1]uint32) {
	symbol := uint32(0)
	for i := range shares {
		_, end := parallel.Share(int(starts[len(starts)-1]), i, shares)
		for int(starts[symbol]) < end {
			symbol++
		}
		bounds[i+1] = symbol
	}
	return bounds
}

// propose lists the pairs that pay, among those whose left symbol is in a range.
func (t *Text) propose(w *worker, p *prices, starts []uint32, from, to uint32) []candidate {
	var found []candidate
	// seen counts the successors of one left symbol, and is all zeros between two.
	seen := w.perSymbol
	frequent := arena.Fit(t.arena, &w.distinct, len(starts)+1)
	endOfBlock := uint32(len(t.Counts))
	for left := from; left < to; left++ {
		if t.Counts[left] < t.minUses {
			continue
		}
		successors := t.successors[starts[left]:starts[left+1]]
		n := countSuccessors(successors, seen, frequent, t.minUses)
		for _, right := range frequent[:n] {
			pair := vocab.Pair{left, right}
			if right == endOfBlock || t.joinedSize(pair) > vocab.MaxEntryBytes {
				continue
			}
			if score := t.score(p, left, right, seen[right]); score > 0 {
				found = append(found, candidate{pair: pair, offer: score * scoreUnit, often: seen[right] >= 4*t.minUses})
			}
		}
		if len(successors) > len(seen)/8 {
			clear(seen)
			continue
		}
		for _, right := range successors {
			seen[right] = 0
		}
	}
	return found
}

// countSuccessors lists in frequent the successors that reach minUses, and returns their number.
// Inlined, its loop runs out of registers.
//
//go:noinline
func countSuccessors(successors, seen, frequent []uint32, minUses uint32) int {
	n := 0
	for _, right := range successors {
		seen[right]++
		if seen[right] == minUses {
			frequent[n] = right
			n++
		}
	}
	return n
}

// score is positive for a pair that pays.
func (t *Text) score(p *prices, left, right, uses uint32) uint32 {
	// The halves get rarer as the phrase takes their uses, so they are priced halfway.
	apart := int64(uses) * (p.use(t.Counts[left]-uses/2) + p.use(t.Counts[right]-uses/2))
	saved := apart - p.entry(uses) - phraseBits*bit
	if saved <= 0 {
		return 0
	}
	return uint32(min(1+saved/int64(uses), maxScore))
}

func (t *Text) joinedSize(pair vocab.Pair) int {
	return int(t.sizes[pair[0]]) + 1 + int(t.sizes[pair[1]])
}

// accept numbers the candidates while the limits allow, and withdraws the offers of the rest.
func (t *Text) accept(found [][]candidate) {
	total := 0
	for _, size := range t.sizes[t.tokens:] {
		total += int(size)
	}
	for _, share := range found {
		t.Phrases = arena.Grow(t.arena, t.Phrases, len(share))
		t.sizes = arena.Grow(t.arena, t.sizes, len(share))
		for i := range share {
			c := &share[i]
			size := t.joinedSize(c.pair)
			total += size
			if total > t.mostBytes || t.symbols() == vocab.MaxEntries {
				c.offer = 0
				continue
			}
			c.offer += uint32(t.symbols())
			t.Phrases = append(t.Phrases, c.pair)
			t.sizes = append(t.sizes, byte(size))
		}
	}
}

// offers tables the n accepted candidates. The few that find no room wait for
// the next pass, and the often used go in first so as not to be among them.
func (t *Text) offers(found [][]candidate, n int) kernel.Offers {
	buckets := 1 << max(bits.Len(uint(n)), kernel.MinIndexBits)
	offers := kernel.Offers(arena.Make[[2]uint64](t.temporary, buckets))
	for _, often := range [...]bool{true, false} {
		for _, share := range found {
			for _, c := range share {
				if c.often == often && c.offer != 0 {
					offers.Add(c.pair[0], c.pair[1], c.offer)
				}
			}
		}
	}
	return offers
}
