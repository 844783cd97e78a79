package words

import (
	"slices"
	"strings"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/lookup"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/vocab"
)

const (
	// Up to fewCodewords are looked for in the packed bits. For more, decoding the ranks is quicker.
	fewCodewords = 24
	// The first commonCodewords of a longer list share one pass over the bits.
	commonCodewords = 4
	// By Zipf's law an entry stands about as many times as the vocabulary is larger than its rank.
	// From manyTimes on, so many blocks are unpacked that a table of all the entries is quicker.
	manyTimes = 16
)

func (m *model) MayHold(b byte) bool {
	if m.binary != nil || b == ' ' || m.vocabulary.MayHold(b) {
		return true
	}
	fields, err := m.numberFields()
	return err != nil || slices.ContainsFunc(fields, func(f number.Field) bool { return strings.IndexByte(f.Bytes(), b) >= 0 })
}

func (m *model) numberFields() ([]number.Field, error) {
	if m.fields == 0 {
		return nil, nil
	}
	side, err := m.side()
	if err != nil {
		return nil, err
	}
	return side.numbers.Fields(), nil
}

// Sieve passes every block if the model is damaged. The attempt to unpack one then reports it.
func (m *model) Sieve(needs *literal.Needs, places bool) method.Sieve {
	fields, err := m.numberFields()
	if err != nil {
		return method.Sieve{}
	}
	found, ok := lookup.Find(m.arena, m.vocabulary, fields, needs)
	if !ok {
		return method.Sieve{}
	}
	sieve := method.Sieve{NotUTF8: found.NotUTF8}
	holds := func(int, []byte) bool { return false }
	switch {
	case found.Required != 0:
		entries, err := m.vocabulary.Spread(found.Entries)
		if err != nil {
			return method.Sieve{}
		}
		lists := ranksByBit(entries, found.Required)
		if len(lists) == 1 && m.areCommon(lists[0]) {
			m.expectsMany.Store(true)
		}
		holds = m.codewordTest(entries, lists, found.Required)
		if rarest := lists[0]; !places && m.vocabulary.Marks == 0 && len(rarest) <= fewCodewords {
			sieve.Lines = func(worker int, packed, out []byte, runs []method.Run) ([]method.Run, bool) {
				lines, ok := m.linesWith(rarest, worker, packed, out)
				if len(lines) > 0 {
					runs = append(runs, method.Run{Bytes: len(lines)})
				}
				return runs, ok
			}
		}
	case m.binary == nil:
		sieve.None = true
		return sieve
	}
	sieve.Passes = func(worker int, packed []byte) bool {
		b, ok := m.parts(packed)
		return !ok || len(b.codewords) == 0 || holds(worker, b.codewords)
	}
	return sieve
}

// areCommon guesses whether many blocks have one of the ranks.
func (m *model) areCommon(ranks []uint32) bool {
	times := 0
	for i := 0; i < len(ranks) && times < manyTimes; i++ {
		times += m.vocabulary.Entries() / (int(ranks[i]) + 1)
	}
	return times >= manyTimes
}

// ranksByBit lists the entries that have each of the required bits, with the shortest list first. The entries ascend by rank, and so does each list.
func ranksByBit(entries []vocab.Flagged, required byte) [][]uint32 {
	var lists [][]uint32
	for rest := required; rest != 0; rest &= rest - 1 {
		var ranks []uint32
		for _, e := range entries {
			if e.Bits&rest&-rest != 0 {
				ranks = append(ranks, e.Entry)
			}
		}
		lists = append(lists, ranks)
	}
	slices.SortStableFunc(lists, func(a, b []uint32) int { return len(a) - len(b) })
	return lists
}

// codewordTest returns a test of whether a block has entries with all the required bits between them. The lists are from ranksByBit.
func (m *model) codewordTest(entries []vocab.Flagged, lists [][]uint32, required byte) func(worker int, codewords []byte) bool {
	// The bits that few entries have are tested on the codewords as they are, rarest first.
	var finders []*codeword.Finder
	for len(lists) > 0 && len(lists[0]) <= fewCodewords {
		finders = append(finders, codeword.NewFinder(m.code, lists[0]))
		lists = lists[1:]
	}
	inAll := func(finders []*codeword.Finder, codewords []byte) bool {
		return !slices.ContainsFunc(finders, func(f *codeword.Finder) bool { return !f.In(codewords) })
	}
	if len(lists) == 0 {
		return func(_ int, codewords []byte) bool { return inAll(finders, codewords) }
	}

	// Common words are found at once, which spares decoding their blocks twice.
	var common []*codeword.Finder
	for _, ranks := range lists {
		common = append(common, codeword.NewFinder(m.code, ranks[:commonCodewords]))
	}
	bits := arena.Make[byte](m.arena, m.vocabulary.Entries()+1)
	for _, e := range entries {
		bits[e.Entry] = e.Bits
	}
	return func(worker int, codewords []byte) bool {
		if !inAll(finders, codewords) {
			return false
		}
		if inAll(common, codewords) {
			return true
		}
		ranks, ok := m.decoder.Ranks(codewords, maxBlockBytes, &m.scratch[worker].Scratch)
		var seen byte
		for _, rank := range ranks {
			seen |= bits[rank]
		}
		return !ok || seen&required == required
	}
}
