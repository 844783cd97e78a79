package words

import (
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/segment/literal"
	"github.com/mdz/mdz/internal/segment/method"
	"github.com/mdz/mdz/internal/words/codeword"
)

const (
	// Up to fewCodewords are looked for in the packed bits. For more, decoding the ranks is quicker.
	fewCodewords    = 24
	commonCodewords = 4
)

// Sieve passes every block if the vocabulary is damaged. The attempt to unpack one then reports it.
func (m *model) Sieve(needs *literal.Needs) method.Sieve {
	v, err := m.tokens()
	if err != nil {
		return method.Sieve{}
	}
	tokens, ok := neededTokens(v, needs)
	if !ok {
		return method.Sieve{}
	}
	sieve := method.Sieve{None: len(tokens) == 0, NotUTF8: needs.BeyondASCII && !utf8.Valid(v.Text())}
	if sieve.None {
		return sieve
	}
	if _, err := m.ranked(); err != nil {
		return method.Sieve{}
	}
	ranks, marks := v.Mark(tokens)
	if len(ranks) <= fewCodewords {
		finder := codeword.NewFinder(m.code, ranks)
		sieve.Passes = func(_ int, packed []byte) bool { return finder.In(packed) }
		return sieve
	}
	// A common word is found at once in the bits, which spares decoding its block twice.
	common := codeword.NewFinder(m.code, ranks[:commonCodewords])
	sieve.Passes = func(worker int, packed []byte) bool {
		if common.In(packed) {
			return true
		}
		ranks, ok := m.decoder.Ranks(packed, &m.scratch[worker])
		return !ok || slices.ContainsFunc(ranks, func(rank uint32) bool { return marks[rank] != 0 })
	}
	return sieve
}
