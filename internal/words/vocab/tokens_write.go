package vocab

import (
	"math/bits"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/radix"
	"github.com/mdz/mdz/internal/words/token"
)

// SortedTokens is the first half of a vocabulary being written.
type SortedTokens struct {
	arena    *arena.Arena
	alphabet *alphabet
	letters  []uint16 // the units in use
	symbols  []uint16 // every token's spelling
	starts   []uint32 // by token number
	order    []uint32 // token numbers, as stored
	unspaced int
	sizes    []byte // by token number
}

// SortTokens puts the tokens in stored order: unspaced before spaced, then by spelling.
func SortTokens(a *arena.Arena, tokens *token.Table) *SortedTokens {
	n := tokens.Len()
	s := &SortedTokens{arena: a, alphabet: newAlphabet(tokens), starts: arena.Dirty[uint32](a, n+1), order: arena.Dirty[uint32](a, n)}
	s.spell(tokens)

	items := arena.Dirty[radix.Item](a, 2*n)
	width := bits.Len(uint(firstLetter + len(s.letters)))
	for id := range n {
		var key uint64
		if _, spaced := tokens.Token(id); spaced {
			key = 1 << 63
		} else {
			s.unspaced++
		}
		spelling := s.spelling(uint32(id))
		for i, symbol := range spelling[:min(len(spelling), 63/width)] {
			key |= uint64(symbol) << ((63 - width*(i+1)) & 63)
		}
		items[id] = radix.Item{key, uint64(id)}
	}
	radix.Sort(items[:n], items[n:])
	for from, to := 0, 0; from < n; from = to {
		for ; to < n && items[to][0] == items[from][0]; to++ {
			s.order[to] = uint32(items[to][1])
		}
		if to-from > 1 {
			slices.SortFunc(s.order[from:to], func(x, y uint32) int { return slices.Compare(s.spelling(x), s.spelling(y)) })
		}
	}
	return s
}

func (s *SortedTokens) spelling(id uint32) []uint16 { return s.symbols[s.starts[id]:s.starts[id+1]] }

func (s *SortedTokens) spell(tokens *token.Table) {
	a := s.arena
	symbols := arena.Dirty[uint16](a, tokens.Len()*(kernel.SlotText+1)+tokens.LongBytes())
	symbolOf := make([]uint16, firstLetter+len(s.alphabet.codes))
	s.sizes = arena.Dirty[byte](a, tokens.Len())
	at := 0
	for id := range tokens.Len() {
		text, _ := tokens.Token(id)
		n, ending := s.alphabet.spell(text, symbols[at:])
		for i, unit := range symbols[at : at+n] {
			symbols[at+i], symbolOf[firstLetter+unit] = firstLetter+unit, 1
		}
		symbols[at+n], s.starts[id] = ending, uint32(at)
		at, s.sizes[id] = at+n+1, byte(len(text))
	}
	s.symbols, s.starts[tokens.Len()] = symbols[:at], uint32(at)

	// Only the units in use become letters.
	for symbol, used := range symbolOf {
		if symbol < firstLetter {
			symbolOf[symbol] = uint16(symbol)
		} else if used != 0 {
			symbolOf[symbol] = uint16(firstLetter + len(s.letters))
			s.letters = append(s.letters, uint16(symbol-firstLetter))
		}
	}
	for i, symbol := range s.symbols {
		s.symbols[i] = symbolOf[symbol]
	}
}

// Encode fills in the tokens' part of a vocabulary.
func (s *SortedTokens) Encode(stored *Stored) {
	n := firstLetter + len(s.letters)
	prefix := entropy.NewEncoder(s.arena, prefixContexts, prefixSymbols)
	branch, follow := entropy.NewEncoder(s.arena, n, n), entropy.NewEncoder(s.arena, n, n)
	// Both passes read the spellings in stored order, so they are gathered once.
	var runs [][]uint16
	gathered := arena.Dirty[uint16](s.arena, len(s.symbols))
	for ids := range slices.Chunk(s.order, runTokens) {
		size := 0
		for _, id := range ids {
			size += copy(gathered[size:], s.spelling(id))
		}
		frontCode(gathered[:size], prefix, branch, follow)
		runs, gathered = append(runs, gathered[:size]), gathered[size:]
	}
	out := entropy.NewWriter(2 << 10)
	s.writeLetters(out)
	models := [...]*entropy.Encoder{prefix, branch, follow}
	for _, model := range models {
		model.WriteTables(out)
	}
	stored.Tokens, stored.Unspaced, stored.spelling = len(s.order), s.unspaced, out.Bytes()

	for ids := range slices.Chunk(s.order, runTokens) {
		out := entropy.NewWriter(2 * len(ids))
		for _, model := range models {
			model.Switch(out)
		}
		frontCode(runs[len(stored.runs)], prefix, branch, follow)
		textBytes := 0
		for _, id := range ids {
			textBytes += int(s.sizes[id])
		}
		stored.runs = append(stored.runs, run{out.Bytes(), textBytes})
	}
}

func (s *SortedTokens) writeLetters(out *entropy.Writer) {
	out.Gamma(len(s.letters))
	last, caseOffset := -1, 0
	for _, unit := range s.letters {
		code, capital := s.alphabet.codes[unit], s.alphabet.codes[s.alphabet.capital[unit]]
		out.Gamma(code - last - 1)
		if capital-code == caseOffset {
			out.Gamma(0)
		} else {
			out.Gamma(capital + 1)
		}
		last, caseOffset = code, capital-code
	}
}

// frontCode gives for each token how many letters it shares with the one
// before, and then its other symbols. The first of those is predicted from the
// symbol that it replaces, which it must sort after.
func frontCode(spellings []uint16, prefix, branch, follow *entropy.Encoder) {
	for before := []uint16{endAsIs}; len(spellings) > 0; {
		at := 0
		for spellings[at] == before[at] && spellings[at] >= firstLetter {
			at++
		}
		prefix.Symbol(min(len(before)-1, prefixContexts-1), at)
		branch.Symbol(int(before[at]), int(spellings[at]))
		for ; spellings[at] >= firstLetter; at++ {
			follow.Symbol(int(spellings[at]), int(spellings[at+1]))
		}
		before, spellings = spellings[:at+1], spellings[at+1:]
	}
}
