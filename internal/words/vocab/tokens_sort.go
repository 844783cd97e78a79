package vocab

import (
	"math/bits"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/radix"
	"github.com/mdz/mdz/internal/words/token"
)

// A Layout trades the size of a vocabulary against how little of it a look-up decodes.
type Layout struct {
	// RunBits is the logarithm of the number of tokens or phrases in a run.
	RunBits int
	// Mingled sorts tokens of every spacing together, so that a word and its pieces share a spelling.
	// A look-up then decodes them all.
	Mingled bool
	// Signed adds the signature, and sets apart the rare tokens that are in no phrase.
	Signed bool
}

// SortedTokens is the first half of a vocabulary being written. It knows a token by its index, which is its number less the marks.
type SortedTokens struct {
	arena    *arena.Arena
	layout   Layout
	table    *token.Table
	alphabet *alphabet
	letters  []uint16 // the units in use
	symbols  []uint16 // every token's spelling: letters, from endings up, and then an ending
	starts   []uint32 // by index
	order    []uint32 // indexes, as stored

	irregular, textBytes int
}

// SortTokens puts the tokens in stored order: irregular before regular, and then by spelling.
func SortTokens(a *arena.Arena, table *token.Table, layout Layout) *SortedTokens {
	n := table.Len() - table.Reserved()
	s := &SortedTokens{arena: a, layout: layout, table: table, alphabet: newAlphabet(table)}
	s.spell(n)
	s.renumberLetters()

	// A key is the group and as many symbols as fit. Only tokens with equal keys are then compared.
	items := arena.Dirty[radix.Item](a, 2*n)
	width := bits.Len(uint(int(endings) + len(s.letters)))
	for index := range uint32(n) {
		var key uint64
		if _, flags := s.token(index); s.isRegular(flags) {
			key = 1 << 63
		}
		spelling := s.spelling(index)
		for i, symbol := range spelling[:min(len(spelling), 63/width)] {
			key |= uint64(symbol) << ((63 - width*(i+1)) & 63)
		}
		items[index] = radix.Item{key, uint64(index)}
	}
	radix.Sort(items[:n], items[n:])
	s.order = arena.Dirty[uint32](a, n)
	bySpelling := func(x, y uint32) int { return slices.Compare(s.spelling(x), s.spelling(y)) }
	for from, to := 0, 0; from < n; from = to {
		for ; to < n && items[to][0] == items[from][0]; to++ {
			s.order[to] = uint32(items[to][1])
		}
		if to-from > 1 {
			slices.SortFunc(s.order[from:to], bySpelling)
		}
	}
	return s
}

func (s *SortedTokens) token(index uint32) (text []byte, flags byte) {
	return s.table.Token(s.table.Reserved() + int(index))
}

func (s *SortedTokens) isRegular(flags byte) bool { return flags == token.Spaced && !s.layout.Mingled }

func (s *SortedTokens) spelling(index uint32) []uint16 {
	return s.symbols[s.starts[index]:s.starts[index+1]]
}

// spell writes every token as units, each plus endings, and an ending.
func (s *SortedTokens) spell(tokens int) {
	symbols := arena.Dirty[uint16](s.arena, tokens*(kernel.SlotText+1)+s.table.LongBytes())
	s.starts = arena.Dirty[uint32](s.arena, tokens+1)
	at := 0
	for index := range uint32(tokens) {
		s.starts[index] = uint32(at)
		text, flags := s.token(index)
		s.textBytes += len(text)
		n, end := s.alphabet.spell(text, symbols[at:])
		for i := range symbols[at : at+n] {
			symbols[at+i] += endings
		}
		if !s.isRegular(flags) {
			end |= ending(flags >> spacingShift)
			s.irregular++
		}
		symbols[at+n] = end
		at += n + 1
	}
	s.symbols = symbols[:at]
	s.starts[tokens] = uint32(at)
}

// renumberLetters leaves out the units that are not in use.
func (s *SortedTokens) renumberLetters() {
	renumbered := make([]uint16, int(endings)+len(s.alphabet.codes))
	for _, symbol := range s.symbols {
		renumbered[symbol] = 1
	}
	for symbol := range uint16(len(renumbered)) {
		if symbol < endings {
			renumbered[symbol] = symbol
		} else if renumbered[symbol] != 0 {
			renumbered[symbol] = endings + uint16(len(s.letters))
			s.letters = append(s.letters, symbol-endings)
		}
	}
	for i, symbol := range s.symbols {
		s.symbols[i] = renumbered[symbol]
	}
}
