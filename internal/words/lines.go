package words

import (
	"cmp"
	"slices"
	"sync"

	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/lookup"
	"github.com/mdz/mdz/internal/words/tagged"
)

// From manyTimes on, an entry is in so many blocks that the whole model will be needed.
const manyTimes = 16

// times guesses how often a segment has one of the ranks. By Zipf's law, an entry stands
// about as many times as the vocabulary is larger than its rank.
func (m *model) times(ranks []uint32) (n int) {
	for _, rank := range ranks {
		n += m.vocabulary.Entries() / (int(rank) + 1)
	}
	return n
}

type linesFunc = func(worker int, packed, out []byte, runs []method.Run) ([]method.Run, bool)

// lineFinder returns a Sieve's Lines, which may be nil, and its Common. The lists hold the ranks that meet each clause.
// If many blocks will pass it reads ahead what they need, since a sieve may be made while other segments are searched.
func (m *model) lineFinder(clauses []lookup.Clause, lists [][]uint32, detail method.Detail) (_ linesFunc, isCommon bool) {
	times := make([]int, len(lists))
	for i, ranks := range lists {
		times[i] = m.times(ranks)
	}
	rarest := slices.Index(times, slices.Min(times))
	isCommon = times[rarest] >= manyTimes
	// Where whole blocks are needed, only the values of numbers tell enough beyond what the codewords do.
	hasNumbers := slices.ContainsFunc(clauses, func(c lookup.Clause) bool { return len(c.Numbers) > 0 })
	// Tags take a table of their own, for which a tight memory limit has no room.
	if m.vocabulary.Marks > 0 && !m.arena.Thrifty && (detail != method.WholeBlocks || hasNumbers) {
		if isCommon {
			m.expectsMany.Store(true) // for the blocks that must be unpacked after all
		}
		return m.taggedLines(mostSelective(clauses, times, m.vocabulary.Entries()), detail, isCommon), isCommon
	}
	isProse := m.vocabulary.Marks == 0
	var lines linesFunc
	if isProse && detail >= method.LinesAlone && len(lists[rarest]) <= fewCodewords {
		lines = m.linesAround(lists[rarest])
	}
	// The last quarter of the ranks of prose stand only a few times. Any other has more than a few blocks unpacked.
	unpacksSeveral := isProse && lines == nil && int(lists[rarest][0]) < m.vocabulary.Entries()*3/4
	// Several clauses may be common, and yet never be met together.
	if len(lists) == 1 && (isCommon || unpacksSeveral) {
		_ = m.load() // Unpack meets the same error.
	}
	return lines, isCommon
}

func (m *model) taggedLines(clauses []lookup.Clause, detail method.Detail, isCommon bool) linesFunc {
	finder := sync.OnceValues(func() (*tagged.Finder, error) {
		side, err := m.side()
		if err != nil {
			return nil, err
		}
		source := tagged.Model{Vocabulary: m.vocabulary, Copies: side.copies, Numbers: side.numbers, Arena: m.arena}
		return tagged.NewFinder(source, clauses, detail)
	})
	if isCommon {
		_, _ = finder() // Its error comes again.
	}
	return func(worker int, packed, out []byte, runs []method.Run) ([]method.Run, bool) {
		f, err := finder()
		if err != nil || f.Crowded() {
			return runs, false
		}
		ranks, side, ok := m.ranksOf(worker, packed, len(out)-method.Slack)
		if !ok {
			return runs, false
		}
		return f.Lines(ranks, side, out, runs)
	}
}

// ranksOf is not ok for a block that is damaged, or is the fallback's.
func (m *model) ranksOf(worker int, packed []byte, textBytes int) (ranks []uint32, side []byte, ok bool) {
	b, sized := m.parts(packed)
	if !sized || len(b.codewords) == 0 {
		return nil, nil, false
	}
	ranks, ok = m.decoder.Ranks(b.codewords, textBytes, &m.scratch[worker].Scratch)
	return ranks, b.side, ok
}

// mostSelective returns the clauses that a tag has room for. The ranks say nothing of how often a number has
// a certain value, so the clauses with numbers come after the rarest of the others, and before the rest.
// They come first if even that rarest stands more often than the commonest entry, as a key that is in every line does.
func mostSelective(clauses []lookup.Clause, times []int, commonest int) (chosen []lookup.Clause) {
	var withNumbers []lookup.Clause
	var others []int
	for i, c := range clauses {
		if len(c.Numbers) > 0 {
			withNumbers = append(withNumbers, c)
		} else {
			others = append(others, i)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
	for _, i := range others {
		chosen = append(chosen, clauses[i])
	}
	before := 0
	if len(others) > 0 && times[others[0]] <= commonest {
		before = 1
	}
	chosen = slices.Insert(chosen, before, withNumbers...)
	return chosen[:min(len(chosen), tagged.MaxClauses)]
}
