package vocab

import (
	"bytes"
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/mdz/mdz/internal/machine/arena"
)

// A Vocabulary decodes each part of a stored vocabulary when it is first needed. It is safe
// for concurrent use, and all that it returns lives in its arena.
type Vocabulary struct {
	Stored
	arena   *arena.Arena
	threads int

	speller        func() (*speller, error)
	irregular, all func() ([]List, error)
	order          func() (*order, error)
	pairModel      func() (*pairModel, error)
	pairs          func() ([]Pair, error)
	// hasAll says that all would return at once.
	hasAll atomic.Bool
}

// Open returns a Vocabulary that has decoded nothing yet.
func (s *Stored) Open(a *arena.Arena, threads int) *Vocabulary {
	v := &Vocabulary{Stored: *s, arena: a, threads: min(threads, 1+s.Tokens/ListTokens)}
	v.speller = sync.OnceValues(v.readSpeller)
	v.irregular = sync.OnceValues(v.readIrregular)
	v.all = sync.OnceValues(v.readAll)
	v.order = sync.OnceValues(v.readOrder)
	v.pairModel = sync.OnceValues(v.readPairModel)
	v.pairs = sync.OnceValues(v.readPairs)
	return v
}

// MayHold is false only if no token has this byte.
func (v *Vocabulary) MayHold(b byte) bool {
	s, err := v.speller()
	return err != nil || s.bytes[b]
}

// A Flagged is an entry and some bits that a search gives it.
type Flagged struct {
	// Entry is a position or a rank, as the function says.
	Entry uint32
	Bits  byte
}

// Spread passes bits from tokens, given by position, up to the phrases that hold them.
// It returns every entry that has any, by ascending rank.
func (v *Vocabulary) Spread(tokens []Flagged) ([]Flagged, error) {
	o, err := v.order()
	if err != nil {
		return nil, err
	}
	// Ranking one token counts through the classes, which takes a sixteenth of the time that ranking all does.
	const few = 16
	inPhrase := func(t Flagged) bool { return v.mayBeHalf(o.classes[t.Entry]) }
	if len(tokens) <= few && !slices.ContainsFunc(tokens, inPhrase) {
		return rankFew(o, tokens), nil
	}

	pairs, err := v.pairs()
	if err != nil {
		return nil, err
	}
	bits := arena.Make[byte](v.arena, v.Entries())
	for _, t := range tokens {
		bits[t.Entry] |= t.Bits
	}
	phraseBits := bits[v.Marks+v.Tokens:]
	for i, pair := range pairs {
		phraseBits[i] = bits[pair[0]] | bits[pair[1]]
	}
	flagged := make([]Flagged, 0, len(bits)-bytes.Count(bits, []byte{0}))
	for rank, position := range o.positions() {
		if bits[position] != 0 {
			flagged = append(flagged, Flagged{uint32(rank), bits[position]})
		}
	}
	return flagged, nil
}

func rankFew(o *order, tokens []Flagged) (flagged []Flagged) {
	for _, t := range tokens {
		rank := o.rank(t.Entry)
		i, found := slices.BinarySearchFunc(flagged, rank, func(f Flagged, rank uint32) int { return cmp.Compare(f.Entry, rank) })
		if !found {
			flagged = slices.Insert(flagged, i, Flagged{Entry: rank})
		}
		flagged[i].Bits |= t.Bits
	}
	return flagged
}

func (v *Vocabulary) mayBeHalf(class byte) bool { return class%2 == 0 || v.isFormat1() }
