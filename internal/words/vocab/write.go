package vocab

import (
	"math"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/radix"
	"github.com/mdz/mdz/pkg/code"
)

// A Ranking is the second half of a vocabulary being written. It knows entries
// by symbol: a token's number, or the number of tokens plus a phrase's index.
type Ranking struct {
	// Ranks holds each symbol's rank. A phrase that nothing uses is not stored, and has none.
	Ranks []uint32

	tokens   *SortedTokens
	phrases  []Pair
	class    []byte
	position []uint32 // by symbol
	order    []uint32 // symbols, as stored
}

// Rank ranks the symbols by their counts. A phrase's halves must precede it.
// It fails when the code has too few codewords.
func Rank(a *arena.Arena, tokens *SortedTokens, phrases []Pair, counts []uint32, c code.Code) (*Ranking, error) {
	r := &Ranking{
		Ranks: arena.Make[uint32](a, len(counts)), tokens: tokens, phrases: phrases,
		class: arena.Dirty[byte](a, len(counts)), position: arena.Dirty[uint32](a, len(counts)),
	}
	generations := r.generations(a, counts)
	r.order = append(arena.Dirty[uint32](a, len(counts))[:0], tokens.order...)
	for _, generation := range generations {
		r.order = append(r.order, generation...)
	}
	n := len(r.order)

	items := arena.Dirty[radix.Item](a, 2*n)
	for i, symbol := range r.order {
		items[i] = radix.Item{uint64(math.MaxUint32 - counts[symbol]), uint64(symbol)}
	}
	radix.Sort(items[:n], items[n:])
	lengths := arena.Dirty[byte](a, n)
	if err := codeword.Lengths(c, lengths); err != nil {
		return nil, err
	}
	for i, length := range lengths {
		r.class[items[i][1]] = length
	}

	next := firstRanks(lengths)
	r.place(0, len(tokens.order), &next)
	from := len(tokens.order)
	for _, generation := range generations {
		r.sortPhrases(r.order[from:from+len(generation)], items)
		r.place(from, from+len(generation), &next)
		from += len(generation)
	}
	return r, nil
}

// Len returns the number of entries.
func (r *Ranking) Len() int { return len(r.order) }

// generations groups the phrases in use by their depth, so that each group refers only to earlier ones.
func (r *Ranking) generations(a *arena.Arena, counts []uint32) [][]uint32 {
	first := len(r.tokens.order)
	needed, depth := arena.Make[byte](a, len(counts)), arena.Make[byte](a, len(counts))
	for symbol := len(counts) - 1; symbol >= first; symbol-- {
		if pair := r.phrases[symbol-first]; counts[symbol] > 0 || needed[symbol] != 0 {
			needed[symbol], needed[pair[0]], needed[pair[1]] = 1, 1, 1
		}
	}
	var generations [][]uint32
	for i, pair := range r.phrases {
		if needed[first+i] == 0 {
			continue
		}
		generation := max(depth[pair[0]], depth[pair[1]])
		if int(generation) == len(generations) {
			generations = append(generations, nil)
		}
		generations[generation] = append(generations[generation], uint32(first+i))
		depth[first+i] = generation + 1
	}
	return generations
}

// firstRanks returns the first rank of each class.
func firstRanks(class []byte) (first [classes]uint32) {
	for _, c := range class {
		first[c%classes]++
	}
	var total uint32
	for c, count := range first {
		first[c], total = total, total+count
	}
	return first
}

func (r *Ranking) place(from, to int, next *[classes]uint32) {
	for i := from; i < to; i++ {
		symbol := r.order[i]
		r.position[symbol], r.Ranks[symbol] = uint32(i), next[r.class[symbol]]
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
	pair := r.phrases[int(symbol)-len(r.tokens.order)]
	return r.position[pair[0]], r.Ranks[pair[1]]
}

// Encode fills in the classes and the phrases of a vocabulary.
func (r *Ranking) Encode(stored *Stored) {
	stored.Phrases = len(r.order) - len(r.tokens.order)

	class, out := entropy.NewEncoder(r.tokens.arena, classes, classes), entropy.NewWriter(len(r.order)/2)
	r.describeClasses(class)
	class.WriteTables(out)
	r.describeClasses(class)
	stored.classes = out.Bytes()

	left := entropy.NewEncoder(r.tokens.arena, phraseContexts, entropy.NumberSymbols)
	right := entropy.NewEncoder(r.tokens.arena, phraseContexts, entropy.NumberSymbols)
	out = entropy.NewWriter(2 * stored.Phrases)
	r.describePairs(left, right)
	left.WriteTables(out)
	right.WriteTables(out)
	r.describePairs(left, right)
	stored.pairs = out.Bytes()
}

func (r *Ranking) describeClasses(class *entropy.Encoder) {
	var before byte
	for _, symbol := range r.order {
		class.Symbol(int(before), int(r.class[symbol]))
		before = r.class[symbol]
	}
}

func (r *Ranking) describePairs(left, right *entropy.Encoder) {
	var lastLeft, lastRight uint32
	for _, symbol := range r.order[len(r.tokens.order):] {
		position, rank := r.halves(symbol)
		gap := (position - lastLeft) % MaxEntries
		left.Number(phraseContext(lastRight), gap)
		if gap != 0 {
			lastRight = 0
		}
		right.Number(phraseContext(lastRight), (rank-lastRight)%MaxEntries)
		lastLeft, lastRight = position, rank
	}
}
