package words

import (
	"cmp"

	"github.com/mdz/mdz/internal/segment/method"
	"github.com/mdz/mdz/internal/words/copies"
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
}

var efforts = [...]effort{
	1: {},
	2: {phrase.Effort{Passes: 1, TokensPerUse: 400_000}, copies.Effort{Parses: 1}, 512 << 10},
	3: {phrase.Effort{Passes: 2, TokensPerUse: 400_000}, copies.Effort{Parses: 1}, 512 << 10},
	4: {phrase.Effort{Passes: 2, TokensPerUse: 650_000}, copies.Effort{Parses: 1}, 512 << 10},
	5: {phrase.Effort{Passes: 3, Enough: 20, TokensPerUse: 650_000}, copies.Effort{Parses: 1}, 512 << 10},
	6: {phrase.Effort{Passes: 12, Enough: 10, TokensPerUse: 1_300_000}, copies.Effort{Parses: 1}, 512 << 10},
	7: {phrase.Effort{Passes: 12, Enough: 5, TokensPerUse: 2_000_000, Refinements: 1}, copies.Effort{Parses: 1, Depth: 8}, 1 << 20},
	8: {phrase.Effort{Passes: 12, Enough: 2, TokensPerUse: 4_000_000, Refinements: 3}, copies.Effort{Parses: 2, Depth: 16}, 2 << 20},
	9: {phrase.Effort{Passes: 12, Enough: 2, TokensPerUse: 4_000_000, Refinements: 7}, copies.Effort{Parses: 3, Depth: 32}, maxBlockBytes},
}

// Effort returns how hard a level looks for phrases.
func Effort(level int) phrase.Effort { return efforts[level].phrases }

// A plan is how a segment will be packed.
type plan struct {
	effort
	uses       uses
	rules      token.Rules
	blockBytes int
}

// newPlan judges a segment by its longest stretch of text.
func newPlan(stretches []stretch, job method.Job) plan {
	p := plan{effort: efforts[job.Level], blockBytes: BlockBytes}
	var text []byte
	for _, s := range stretches {
		if s.binary {
			p.uses |= usesBinary
		} else if len(s.text) > len(text) {
			text = s.text
		}
	}
	p.rules.DoubleByte = job.Code == (code.Code{}) && isDoubleByte(text)
	if wantsCopies(text, job) {
		p.uses |= usesCopies | usesPieces
		p.rules.Pieces = true
		p.blockBytes = p.copyBlockBytes
	}
	p.blockBytes = cmp.Or(job.BlockBytes, p.blockBytes)
	return p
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
	const large = 16 << 10
	if p.uses.has(usesCopies) || tokens < large {
		return vocab.Layout{RunBits: 8, Mingled: p.rules.Pieces}
	}
	return vocab.Layout{RunBits: 5, Signed: true}
}
