package words

import (
	"cmp"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/copies"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/phrase"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/internal/words/vocab"
	"github.com/mdz/mdz/pkg/code"
)

// BlockBytes is the most text that the compressor puts in a block without copies.
const BlockBytes = 64 << 10

// TokenLimits leave room for phrases, and keep the tokens within vocab.MaxTokenBytes.
var TokenLimits = token.Limits{Tokens: 640 << 10, LongBytes: 6 << 20}

// uses has a bit for each optional part of a segment.
type uses int

const (
	usesCopies uses = 1 << iota
	// usesPieces also allows numbers.
	usesPieces
	usesBinary
	allUses = usesBinary<<1 - 1
)

func (u uses) has(part uses) bool { return u&part != 0 }

// hasSizes reports whether each block starts with the size of its codewords.
func (u uses) hasSizes() bool { return u != 0 }

// An effort is what a level does.
type effort struct {
	phrases phrase.Effort
	copies  copies.Effort
	// copyBlockBytes is the size of a block with copies. A larger one has more to copy from, and more to unpack for one line.
	copyBlockBytes int
	numbersSave    number.LeastSaving
	// The plans for numbers are tried on one part in trialParts of the text.
	trialParts int
	// sooner multiplies phrases.Enough in a segment with copies.
	sooner int
}

var efforts = [...]effort{
	1: {},
	2: quick(phrase.Effort{Passes: 1, TokensPerUse: 400_000}),
	3: quick(phrase.Effort{Passes: 2, TokensPerUse: 400_000}),
	4: quick(phrase.Effort{Passes: 2, TokensPerUse: 650_000}),
	5: quick(phrase.Effort{Passes: 3, Enough: 20, TokensPerUse: 650_000}),
	6: quick(phrase.Effort{Passes: 12, Enough: 10, TokensPerUse: 1_300_000}),
	7: thorough(phrase.Effort{Passes: 12, Enough: 5, TokensPerUse: 2_000_000, Refinements: 1}, 1),
	8: thorough(phrase.Effort{Passes: 12, Enough: 2, TokensPerUse: 4_000_000, Refinements: 3}, 2),
	9: thorough(phrase.Effort{Passes: 12, Enough: 2, TokensPerUse: 4_000_000, Refinements: 7}, 3),
}

func quick(phrases phrase.Effort) effort {
	return effort{
		phrases: phrases, sooner: 4,
		copies: copies.Effort{Parses: 1, HashBits: 15, Long: 10}, copyBlockBytes: 512 << 10,
		numbersSave: number.LeastSaving{InRecords: 30, Elsewhere: 120}, trialParts: 8,
	}
}

// thorough has blocks of 1, 2 or 4 MiB for as many as 1, 2 or 3 parses.
func thorough(phrases phrase.Effort, parses int) effort {
	return effort{
		phrases: phrases, sooner: 1,
		copies: copies.Effort{Parses: parses, HashBits: 16 + parses, Depth: 4 << parses}, copyBlockBytes: 512 << 10 << parses,
		numbersSave: number.LeastSaving{InRecords: 2, Elsewhere: 2}, trialParts: 2,
	}
}

// Effort returns how hard a level looks for phrases.
func Effort(level int) phrase.Effort { return efforts[level].phrases }

// A plan is how a segment will be packed.
type plan struct {
	effort
	uses       uses
	rules      token.Rules
	blockBytes int
	// unsuited says that words would be no use.
	unsuited bool
}

// newPlan judges a segment by its longest stretch of text.
func newPlan(stretches []stretch, job method.Job) plan {
	p := plan{effort: efforts[job.Level], blockBytes: BlockBytes}
	var text []byte
	textBytes := 0
	for _, s := range stretches {
		textBytes += len(s.text)
		if s.binary {
			p.uses |= usesBinary
		} else if len(s.text) > len(text) {
			text = s.text
		}
	}
	p.rules.DoubleByte = job.Code == (code.Code{}) && isDoubleByte(text)
	if wantsCopies(text, job) {
		if job.Level == method.DefaultLevel && textBytes < bulkBytes && !isMostlyDigits(text) {
			p.widen(textBytes)
		}
		p.uses |= usesCopies | usesPieces
		p.rules.Pieces = true
		p.blockBytes = p.copyBlockBytes
		// Copies have taken most of what the later passes would find.
		p.phrases.Enough *= p.sooner
	}
	p.blockBytes = cmp.Or(job.BlockBytes, p.blockBytes)
	p.unsuited = job.Code == (code.Code{}) && len(stretches) == 1 && isMostlyNew(job.Arena, text, p.rules)
	return p
}

// From bulkBytes on, a segment is likely to be one of many, so that speed counts for more.
const bulkBytes = 16 << 20

// widen spends a little more time on a shorter segment, which has fewer phrases to make up for the copies that it misses.
func (p *plan) widen(textBytes int) {
	// The longest blocks still leave four for the threads to share.
	p.copyBlockBytes = 1 << 20
	if textBytes >= bulkBytes/2 {
		p.copyBlockBytes = 2 << 20
	}
	p.copies.HashBits++
	p.copies.Depth = 16
	p.copies.Long = kernel.MostWeighed
	p.numbersSave.Elsewhere = p.numbersSave.InRecords
}

// spare lowers the effort for a text with very short tokens, since the time goes by their number.
func (p *plan) spare(texts [][]byte, tokens [][]uint32) {
	// Prose has a token for every four bytes, and source code for every three.
	surplus := 0
	for i := range texts {
		surplus += 5*len(tokens[i]) - 3*len(texts[i])
	}
	if surplus > 0 {
		p.phrases.Refinements /= 3
		p.copies.Parses = min(p.copies.Parses, 2)
	}
}

func wantsCopies(text []byte, job method.Job) bool {
	// A shorter text is left to deflate if words do not suit it, unless a code was asked for.
	const shortest = 16 << 10
	switch {
	case job.Level == method.MinLevel || len(text) < shortest && job.Code == (code.Code{}):
		return false
	case job.Level > method.DefaultLevel && len(text) >= 16*shortest:
		return true // Even prose gains a little, at the price of speed.
	default:
		return isRepetitive(job.Arena, text)
	}
}

// layout gives short runs only to a vocabulary that is large beside a block. One with copies needs much of its vocabulary anyway.
func (p *plan) layout(tokens int) vocab.Layout {
	const large = 48 << 10
	switch {
	case p.phrases.Passes == 0:
		return vocab.Layout{RunBits: 13} // Single words are quick to load as they are.
	case p.uses.has(usesCopies) || tokens < large:
		return vocab.Layout{RunBits: 8, Mingled: p.rules.Pieces}
	default:
		return vocab.Layout{RunBits: 5, Signed: true}
	}
}
