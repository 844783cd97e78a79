// Package words is mdz's own method. It cuts text into tokens, joins those into
// phrases, ranks them all, and writes each as the codeword of its rank.
package words

import (
	"bytes"
	"cmp"
	"sync"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment/method"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/phrase"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/internal/words/vocab"
	"github.com/mdz/mdz/pkg/code"
)

// BlockBytes is the most text that the compressor puts in a block.
const BlockBytes = 64 << 10

// Method is the words method.
type Method struct{}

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

// Pack implements method.Method.
func (Method) Pack(text []byte, job method.Job) (method.Packing, error) {
	a := job.Arena
	blocks := method.Pieces(text, cmp.Or(job.BlockBytes, BlockBytes))
	doubleByte := job.Code == (code.Code{}) && isDoubleByte(text)
	tokens, symbols, ok := token.Job{Arena: a, Threads: job.Workers, Limits: TokenLimits, DoubleByte: doubleByte}.Run(blocks)
	if !ok {
		return method.Packing{}, method.ErrTooVaried
	}
	t := phrase.New(a, job.Workers, tokens, symbols, job.Code)
	t.Find(Effort(job.Level))

	sorted := sync.OnceValue(func() *vocab.SortedTokens { return vocab.SortTokens(a, tokens) })
	c := job.Code
	var ranking *vocab.Ranking
	var stored vocab.Stored
	var err error
	parallel.Do(job.Workers, func() { sorted().Encode(&stored) }, func() {
		if c == (code.Code{}) {
			c = codeword.Tally(a, t.Counts).Best()
		}
		if ranking, err = vocab.Rank(a, sorted(), t.Phrases, t.Counts, c); err == nil {
			ranking.Encode(&stored)
		}
	})
	if err != nil {
		return method.Packing{}, method.Mark(method.ErrLimit, err)
	}

	model := stored.Append(append([]byte{byte(len(c.String()))}, c.String()...))
	byRank, codewords := arena.Dirty[uint64](a, ranking.Len()), arena.Dirty[uint64](a, len(t.Counts))
	codeword.Codewords(c, byRank)
	for symbol, rank := range ranking.Ranks {
		codewords[symbol] = byRank[rank]
	}
	buffers := make([][]byte, job.Workers)
	return method.Packing{Model: model, Texts: blocks, Block: func(worker, i int) []byte {
		out := arena.Fit(a, &buffers[worker], kernel.PackRoom(len(t.Blocks[i])))
		return out[:kernel.Pack(t.Blocks[i], codewords, out)]
	}}, nil
}

// isDoubleByte is true of text that has no spaces and is not UTF-8, as in GBK, Big5, Shift JIS and EUC-JP.
func isDoubleByte(text []byte) bool {
	var total, invalid, high, spacedHigh int
	for piece := range method.Glances(text) {
		total += len(piece)
		for at, b := range piece {
			if b < utf8.RuneSelf {
				continue
			}
			high++
			if at > 0 && piece[at-1] == ' ' {
				spacedHigh++
			}
		}
		if high > 0 {
			invalid += len(piece) - len(bytes.ToValidUTF8(piece, nil))
		}
	}
	return invalid > total/8 && spacedHigh < high/16
}
