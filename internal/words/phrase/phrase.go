// Package phrase adds frequent phrases to a vocabulary and rewrites the text with them.
//
// A pass counts adjacent pairs of symbols and joins those that save bits. A
// refinement drops the phrases that do not pay and parses the text afresh at
// the lowest cost. All arithmetic is in integers, and no result depends on the
// number of threads.
package phrase

import (
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/internal/words/vocab"
	"github.com/mdz/mdz/pkg/code"
)

// Effort says how hard to look for phrases. The zero Effort finds none.
type Effort struct {
	// Passes is the most pair passes before any refinement.
	Passes int
	// Passes end once one saves less than this many thousandths.
	Enough int
	// A pair must occur twice, and once more for each TokensPerUse tokens of
	// text. The rarest phrases save little, and every search has to load them.
	TokensPerUse int
	// Refinements is the number of fresh parses.
	Refinements int
	// Rehearsed is how many passes come first that count the pairs of only a few blocks.
	// That is enough where the same long phrases recur all over the text, and saves most of the time.
	Rehearsed int
}

// A rehearsal takes one block in this many.
const rehearsedParts = 32

// A Text is a segment as symbols. A symbol is a token's number, or the number
// of tokens plus the index of a phrase.
type Text struct {
	Blocks  [][]uint32
	Phrases []vocab.Pair // a phrase's halves precede it
	Counts  []uint32     // by symbol

	arena   *arena.Arena
	code    code.Code // the zero Code when any may be chosen
	tokens  int
	sizes   []byte // by symbol: at least its length in bytes
	workers []worker
	// successors has a place for each symbol in the text.
	successors []uint32
	temporary  *arena.Arena // reset with each new set of prices
	minUses    uint32
	mostBytes  int
	trie       trie
}

// A worker owns a run of blocks.
type worker struct {
	from, to int
	counts   []uint32 // by symbol, in its blocks
	// Scratch arrays.
	perSymbol, distinct, scratch []uint32
	parser                       parser
}

// New takes over blocks of tokens. C is the code that will be used, if that is fixed.
func New(a *arena.Arena, threads int, tokens *token.Table, blocks [][]uint32, c code.Code) *Text {
	t := &Text{arena: a, temporary: a.Inner(), code: c, mostBytes: maxPhraseBytes, tokens: tokens.Len(), workers: make([]worker, min(threads, len(blocks)))}
	t.deal(blocks)
	t.sizes = arena.Dirty[byte](a, t.tokens)
	for id := range t.sizes {
		text, _ := tokens.Token(id)
		t.sizes[id] = byte(len(text))
	}
	return t
}

// deal shares blocks among the workers.
func (t *Text) deal(blocks [][]uint32) {
	t.Blocks = blocks
	for i := range t.workers {
		t.workers[i].from, t.workers[i].to = parallel.Share(len(blocks), i, len(t.workers))
	}
}

// Find adds phrases and counts the symbols, and tells progress how many thousandths of the work are done.
func (t *Text) Find(effort Effort, progress func(thousandths int)) {
	if effort.Passes == 0 {
		t.count(nil)
		return
	}
	var original [][]uint32
	if effort.Refinements > 0 {
		for _, block := range t.Blocks {
			original = append(original, arena.Clone(t.arena, block))
		}
	}
	length := 0
	for _, block := range t.Blocks {
		length += len(block)
	}
	t.minUses = uint32(2 + length/effort.TokensPerUse)
	t.rehearse(effort.Rehearsed)
	p := t.prices()
	// The passes get shorter and are seldom all needed. Together they take about as long as one refinement.
	share := 1000 / (1 + effort.Refinements)
	for pass := range effort.Passes {
		progress(share - share>>pass)
		before := p.total
		if t.joinPairs(p) == nil {
			break
		}
		p = t.prices()
		if saved := before - p.total; saved < before*int64(effort.Enough)/1000 {
			break
		}
	}
	for round := range effort.Refinements {
		progress(share * (1 + round))
		// New phrases and weeding take turns, and the last two rounds only weed.
		if round%2 == 0 && round > 0 && round < effort.Refinements-2 {
			t.joinPairs(p)
			p = t.prices()
		} else if round > 0 {
			t.weed(p)
		}
		t.refine(p, original)
		p = t.prices()
	}
	t.dissolve(p)
}

// rehearse makes passes over a few blocks. It then joins the same pairs in each of the others while
// that is in the cache, and counts the symbols.
func (t *Text) rehearse(passes int) {
	all := t.Blocks
	var rounds []kernel.Offers
	if passes > 0 && len(all) >= rehearsedParts {
		// Most of these phrases will be taken into longer ones, and dissolved.
		t.mostBytes *= 2
		var few [][]uint32
		for i := 0; i < len(all); i += rehearsedParts {
			few = append(few, arena.Clone(t.arena, all[i]))
		}
		t.deal(few)
		t.count(nil)
		for range passes {
			if offers := t.joinPairs(t.prices()); offers != nil {
				rounds = append(rounds, arena.Clone(t.arena, offers))
			}
		}
		t.deal(all)
	}
	t.count(func(w *worker, i int) {
		for _, offers := range rounds {
			t.join(w, i, offers)
		}
	})
}

func (t *Text) symbols() int { return t.tokens + len(t.Phrases) }

func (t *Text) eachWorker(work func(*worker)) {
	parallel.For(len(t.workers), len(t.workers), func(_, i int) { work(&t.workers[i]) })
}

// count counts the symbols. If change is set it first replaces each block, which is then counted while it is in the cache.
func (t *Text) count(change func(w *worker, block int)) {
	t.eachWorker(func(w *worker) {
		counts := arena.Fit(t.arena, &w.counts, t.symbols())
		clear(counts)
		for i := w.from; i < w.to; i++ {
			if change != nil {
				change(w, i)
			}
			for _, symbol := range t.Blocks[i] {
				counts[symbol]++
			}
		}
	})
	copy(arena.Fit(t.arena, &t.Counts, t.symbols()), t.workers[0].counts)
	for _, w := range t.workers[1:] {
		for symbol, count := range w.counts {
			t.Counts[symbol] += count
		}
	}
}
