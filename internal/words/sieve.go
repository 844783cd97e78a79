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
func (m *model) Sieve(needs *literal.Needs, detail method.Detail) method.Sieve {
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
	case len(found.Clauses) > 0:
		entries, err := m.vocabulary.Spread(m.entriesOf(found.Clauses))
		if err != nil {
			return method.Sieve{}
		}
		lists := m.ranksByClause(entries, len(found.Clauses))
		holds = m.codewordTest(entries, lists)
		if found.InNumbers {
			detail = min(detail, method.LinesAlone)
		}
		sieve.Lines, sieve.Common = m.lineFinder(found.Clauses, lists, detail)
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

// entriesOf gives the tokens of each clause its bit, and the marks of its numbers too.
func (m *model) entriesOf(clauses []lookup.Clause) (entries []vocab.Flagged) {
	for i, c := range clauses {
		for _, position := range c.Tokens {
			entries = append(entries, vocab.Flagged{Entry: position, Bits: 1 << i})
		}
		for _, n := range c.Numbers {
			entries = append(entries, vocab.Flagged{Entry: uint32(m.firstField() + n.Field), Bits: 1 << i})
		}
	}
	return entries
}

// ranksByClause lists the entries that have the bit of each clause. The entries ascend by rank, and so does each list.
func (m *model) ranksByClause(entries []vocab.Flagged, clauses int) [][]uint32 {
	lists := make([][]uint32, clauses)
	room := arena.Dirty[uint32](m.arena, len(entries))
	for i := range lists {
		n := 0
		for _, e := range entries {
			room[n] = e.Entry
			n += int(e.Bits >> i & 1)
		}
		lists[i] = arena.Clone(m.arena, room[:n])
	}
	return lists
}

// codewordTest returns a test of whether a block has entries with the bits of all the clauses between them.
func (m *model) codewordTest(entries []vocab.Flagged, lists [][]uint32) func(worker int, codewords []byte) bool {
	required := byte(1<<len(lists) - 1)
	lists = slices.SortedStableFunc(slices.Values(lists), func(a, b []uint32) int { return len(a) - len(b) })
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
	met := arena.Make[byte](m.arena, m.vocabulary.Entries()+1)
	for _, e := range entries {
		met[e.Entry] = e.Bits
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
			seen |= met[rank]
		}
		return !ok || seen&required == required
	}
}
