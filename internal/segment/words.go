package segment

import (
	"errors"
	"fmt"
	"sync"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/phrase"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/internal/words/vocab"
	"github.com/mdz/mdz/pkg/code"
)

// The levels.
const (
	MinLevel     = 1
	DefaultLevel = 6
	MaxLevel     = 9
)

// Effort returns how hard a level looks for phrases.
func Effort(level int) phrase.Effort {
	return [...]phrase.Effort{
		1: {},
		2: {Passes: 1, TokensPerUse: 400_000},
		3: {Passes: 2, TokensPerUse: 400_000},
		4: {Passes: 2, TokensPerUse: 650_000},
		5: {Passes: 3, Enough: 20, TokensPerUse: 650_000},
		6: {Passes: 12, Enough: 10, TokensPerUse: 650_000},
		7: {Passes: 12, Enough: 10, TokensPerUse: 2_000_000, Refinements: 1},
		8: {Passes: 12, Enough: 10, TokensPerUse: 4_000_000, Refinements: 3},
		9: {Passes: 12, Enough: 10, TokensPerUse: 4_000_000, Refinements: 8},
	}[level]
}

// TokenLimits leave room for phrases, and keep the tokens within vocab.MaxTokenBytes.
var TokenLimits = token.Limits{Tokens: 640 << 10, LongBytes: 6 << 20}

var errTooManyTokens = errors.New("too many distinct tokens for one segment")

// words packs text through a vocabulary. It runs aside while a worker would be idle.
func (e *Encoder) words(text []byte, doubleByte bool, aside func()) (*Packed, error) {
	a, blocks := &e.arena, e.cut(text, BlockBytes)
	tokens, symbols, ok := token.Job{Arena: a, Threads: e.workers(), Limits: TokenLimits, DoubleByte: doubleByte}.Run(blocks)
	if !ok {
		return nil, errTooManyTokens
	}
	t := phrase.New(a, e.workers(), tokens, symbols, e.Code)
	t.Find(Effort(e.Level))

	sorted := sync.OnceValue(func() *vocab.SortedTokens { return vocab.SortTokens(a, tokens) })
	c := e.Code
	var ranking *vocab.Ranking
	var stored vocab.Stored
	var err error
	parallel.Do(e.workers(), func() { sorted().Encode(&stored) }, aside, func() {
		if c == (code.Code{}) {
			c = codeword.Tally(a, t.Counts).Best()
		}
		if ranking, err = vocab.Rank(a, sorted(), t.Phrases, t.Counts, c); err == nil {
			ranking.Encode(&stored)
		}
	})
	if err != nil {
		return nil, fmt.Errorf("%w: %w", container.ErrLimit, err)
	}

	p := &Packed{Head: container.Head{Method: container.Words}}
	p.Head.Model = stored.Append(append([]byte{byte(len(c.String()))}, c.String()...))
	byRank, codewords := arena.Dirty[uint64](a, ranking.Len()), arena.Dirty[uint64](a, len(t.Counts))
	codeword.Codewords(c, byRank)
	for symbol, rank := range ranking.Ranks {
		codewords[symbol] = byRank[rank]
	}
	e.packBlocks(p, blocks, func(i int) int { return kernel.PackRoom(len(t.Blocks[i])) }, func(_, i int, out []byte) []byte {
		return out[:len(out)+kernel.Pack(t.Blocks[i], codewords, out[len(out):])]
	})
	return p, nil
}

// A Model is the parsed start of a words segment's model.
type Model struct {
	Code       code.Code
	Vocabulary vocab.Stored
}

// ParseModel checks the code's name and the vocabulary's counts.
func ParseModel(s *container.Segment) (m Model, err error) {
	if len(s.Model) == 0 || int(s.Model[0]) >= len(s.Model) {
		return m, container.Corrupt(s.Offset, "no code name")
	}
	end := 1 + int(s.Model[0])
	if m.Code, err = code.Parse(string(s.Model[1:end])); err != nil {
		return m, container.Fault(container.ErrUnsupported, s.Offset, err.Error())
	}
	m.Vocabulary, err = vocab.Parse(s.Model[end:], int(s.Text().Bytes))
	return m, vocabularyError(s, err)
}

func vocabularyError(s *container.Segment, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, vocab.ErrLimit):
		return container.Fault(container.ErrLimit, s.Offset, err.Error())
	default:
		return container.Corrupt(s.Offset, err.Error())
	}
}
