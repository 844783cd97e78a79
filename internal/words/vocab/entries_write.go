package vocab

import (
	"iter"
	"math"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/radix"
	"github.com/mdz/mdz/pkg/code"
)

// A token with fewer uses than this is likely to be searched for, and unlikely to be in a phrase.
const rareUses = 64

// A Ranking is the second half of a vocabulary being written. It knows entries
// by symbol: a mark's or token's number, or the number of those plus a phrase's index.
type Ranking struct {
	// Ranks holds each symbol's rank. A phrase that nothing uses is not stored, and has none.
	Ranks []uint32

	arena      *arena.Arena
	layout     Layout
	tokens     int // marks included
	phrases    []Pair
	class      []byte   // by symbol
	position   []uint32 // by symbol
	order      []uint32 // symbols, as stored
	classCount int
}

// Rank ranks the symbols by their counts. A phrase's halves must precede it.
// It fails when the code has too few codewords.
func Rank(tokens *SortedTokens, phrases []Pair, counts []uint32, c code.Code) (*Ranking, error) {
	a, marks := tokens.arena, tokens.table.Reserved()
	r := &Ranking{
		Ranks: arena.Make[uint32](a, len(counts)), arena: a, layout: tokens.layout, tokens: tokens.table.Len(), phrases: phrases,
		class: arena.Dirty[byte](a, len(counts)), position: arena.Dirty[uint32](a, len(counts)),
		order: arena.Dirty[uint32](a, len(counts))[:0],
	}
	for mark := range uint32(marks) {
		r.order = append(r.order, mark)
	}
	for _, index := range tokens.order {
		r.order = append(r.order, uint32(marks)+index)
	}
	halves := r.halvesInUse(counts)
	generations := r.generations(counts, halves)
	for _, generation := range generations {
		r.order = append(r.order, generation...)
	}

	items := arena.Dirty[radix.Item](a, 2*len(r.order))
	if err := r.classify(items, counts, halves, c); err != nil {
		return nil, err
	}
	var next [maxClasses]uint32
	for _, symbol := range r.order {
		next[r.class[symbol]]++
	}
	firstRanks(&next)

	// A generation is sorted by where its halves are, so those are placed first.
	r.place(0, r.tokens, &next)
	from := r.tokens
	for _, generation := range generations {
		to := from + len(generation)
		r.sortPhrases(r.order[from:to], items)
		r.place(from, to, &next)
		from = to
	}
	return r, nil
}

// Len returns the number of entries.
func (r *Ranking) Len() int { return len(r.order) }

// halvesInUse returns the symbols that are halves of phrases that must be stored.
func (r *Ranking) halvesInUse(counts []uint32) set {
	halves := newSet(r.arena, len(counts))
	for i, pair := range slices.Backward(r.phrases) {
		if symbol := uint32(r.tokens + i); counts[symbol] > 0 || halves.has(symbol) {
			halves.add(pair[0])
			halves.add(pair[1])
		}
	}
	return halves
}

// generations groups the phrases to be stored by their depth, so that each group refers only to earlier ones.
func (r *Ranking) generations(counts []uint32, halves set) (generations [][]uint32) {
	depth := arena.Make[byte](r.arena, len(counts))
	for i, pair := range r.phrases {
		symbol := uint32(r.tokens + i)
		if counts[symbol] == 0 && !halves.has(symbol) {
			continue
		}
		generation := max(depth[pair[0]], depth[pair[1]])
		if int(generation) == len(generations) {
			generations = append(generations, nil)
		}
		generations[generation] = append(generations[generation], symbol)
		depth[symbol] = generation + 1
	}
	return generations
}

// classify gives each length of codeword two classes. The odd one is for tokens that are in no phrase, so
// that a search for one need not read the phrases. Setting them apart costs bits, so only rare ones are.
func (r *Ranking) classify(items []radix.Item, counts []uint32, halves set, c code.Code) error {
	n := len(r.order)
	for i, symbol := range r.order {
		items[i] = radix.Item{uint64(math.MaxUint32 - counts[symbol]), uint64(symbol)}
	}
	radix.Sort(items[:n], items[n:])
	lengths := arena.Dirty[byte](r.arena, n)
	if err := codeword.Lengths(c, lengths); err != nil {
		return err
	}
	rareLengths := false
	for i, length := range lengths {
		symbol := uint32(items[i][1])
		if i > 0 && length != lengths[i-1] {
			rareLengths = r.layout.Signed && counts[symbol] < rareUses
		}
		class := 2 * (length - lengths[0])
		if rareLengths && int(symbol) < r.tokens && !halves.has(symbol) {
			class++
		}
		r.class[symbol] = class
		r.classCount = max(r.classCount, int(class)+1)
	}
	return nil
}

// firstRanks turns the size of each class into its first rank.
func firstRanks(sizes *[maxClasses]uint32) {
	var total uint32
	for class, size := range sizes {
		sizes[class] = total
		total += size
	}
}

func (r *Ranking) place(from, to int, next *[maxClasses]uint32) {
	for i := from; i < to; i++ {
		symbol := r.order[i]
		r.position[symbol] = uint32(i)
		r.Ranks[symbol] = next[r.class[symbol]]
		next[r.class[symbol]]++
	}
}

// sortPhrases orders by left half and then by the rank of the right, which makes both cheap to store as gaps.
func (r *Ranking) sortPhrases(symbols []uint32, items []radix.Item) {
	for i, symbol := range symbols {
		left, right := r.halves(symbol)
		items[i] = radix.Item{uint64(left)*MaxEntries + uint64(right), uint64(symbol)}
	}
	radix.Sort(items[:len(symbols)], items[len(symbols):])
	for i := range symbols {
		symbols[i] = uint32(items[i][1])
	}
}

func (r *Ranking) halves(symbol uint32) (leftPosition, rightRank uint32) {
	pair := r.phrases[int(symbol)-r.tokens]
	return r.position[pair[0]], r.Ranks[pair[1]]
}

// Encode fills in the classes and the phrases of a vocabulary.
func (r *Ranking) Encode(stored *Stored) {
	stored.Phrases = len(r.order) - r.tokens
	stored.classCount = r.classCount
	stored.classes = r.encodeClasses()

	left := entropy.NewTally(r.arena, gapContexts, gapSymbols)
	right := entropy.NewTally(r.arena, gapContexts, gapSymbols)
	runLength := 1 << r.layout.RunBits
	for run := range slices.Chunk(r.order[r.tokens:], runLength) {
		for g := range r.gaps(run) {
			left.AddNumber(g.leftContext, gapPrecision, g.left)
			right.AddNumber(g.rightContext, gapPrecision, g.right)
		}
	}
	out := entropy.NewWriter(1 << 10)
	leftCodes := left.WriteTables(out)
	rightCodes := right.WriteTables(out)
	stored.pairTables = out.Bytes()

	runs := newRunWriter(r.arena, stored.Phrases/runLength+1, 4*stored.Phrases)
	for run := range slices.Chunk(r.order[r.tokens:], runLength) {
		for g := range r.gaps(run) {
			leftCodes.WriteNumber(&runs.Writer, g.leftContext, gapPrecision, g.left)
			rightCodes.WriteNumber(&runs.Writer, g.rightContext, gapPrecision, g.right)
		}
		runs.endRun()
	}
	stored.pairRuns = runs.finish()
}

func (r *Ranking) encodeClasses() []byte {
	tally := entropy.NewTally(r.arena, r.classCount, r.classCount)
	before := 0
	for _, symbol := range r.order {
		tally.Add(before, int(r.class[symbol]))
		before = int(r.class[symbol])
	}
	out := entropy.NewWriter(len(r.order) / 2)
	codes := tally.WriteTables(out)
	before = 0
	for _, symbol := range r.order {
		codes.Write(out, before, int(r.class[symbol]))
		before = int(r.class[symbol])
	}
	return out.Bytes()
}

// gaps is how far a phrase's halves are from those of the phrase before.
type gaps struct {
	left, right               uint64
	leftContext, rightContext int
}

func (r *Ranking) gaps(run []uint32) iter.Seq[gaps] {
	return func(yield func(gaps) bool) {
		var lastLeft, lastRight uint32
		for _, symbol := range run {
			left, right := r.halves(symbol)
			g := gaps{left: uint64((left - lastLeft) % MaxEntries), leftContext: int(gapContext(lastRight))}
			if g.left != 0 {
				lastRight = 0
			}
			g.right = uint64((right - lastRight) % MaxEntries)
			g.rightContext = int(gapContext(lastRight))
			if !yield(g) {
				return
			}
			lastLeft, lastRight = left, right
		}
	}
}
