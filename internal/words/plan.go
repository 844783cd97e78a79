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
	// texts are the stretches that are not binary.
	texts     [][]byte
	textBytes int
	// unsuited says that words would be no use.
	unsuited bool
}

// newPlan judges a segment by its longest stretch of text.
func newPlan(stretches []stretch, job method.Job, withoutCopies bool) plan {
	p := plan{effort: efforts[job.Level], blockBytes: BlockBytes}
	var text []byte
	for _, s := range stretches {
		if s.binary {
			p.uses |= usesBinary
			continue
		}
		p.texts = append(p.texts, s.text)
		p.textBytes += len(s.text)
		if len(s.text) > len(text) {
			text = s.text
		}
	}
	anyCode := job.Code == (code.Code{})
	p.rules.DoubleByte = anyCode && isDoubleByte(text)
	if job.Level > method.MinLevel && (len(text) >= shortestWithCopies || !anyCode) {
		repeats, pay := glanceAtRepeats(job.Arena, text)
		p.rules.Pieces = pay || job.Level > method.DefaultLevel && len(text) >= shortestProseWithCopies
		if job.Level == method.DefaultLevel {
			p.widen(repeats)
		}
	}
	if p.rules.Pieces {
		p.uses |= usesPieces
	}
	if p.rules.Pieces && !withoutCopies {
		p.uses |= usesCopies
		p.blockBytes = p.copyBlockBytes
	}
	p.blockBytes = cmp.Or(job.BlockBytes, p.blockBytes)
	p.unsuited = anyCode && len(stretches) == 1 && isMostlyNew(job.Arena, text, p.rules)
	return p
}

// widen spends more on a segment that is not one of many, and that has fewer phrases to make up for the copies that it misses.
// Past bulkBytes that fades step by step, and the sooner the less the text has to gain.
func (p *plan) widen(repeats int) {
	fadeBytes := mostFadeBytes * int64(min(max(repeats, enoughRepeats), manyRepeats)) / manyRepeats
	left := min(bulkBytes+fadeBytes-int64(p.textBytes), fadeBytes)
	if left <= 0 {
		return
	}
	toward := func(from, to int) int { return from + int(int64(to-from)*left/fadeBytes) }
	p.copyBlockBytes = toward(p.copyBlockBytes, min(max(p.textBytes/wideBlocks, leastWideBytes), mostWideBytes))
	p.copies.HashBits++
	p.copies.Depth = toward(p.copies.Depth, wideDepth)
	p.copies.Long = toward(p.copies.Long, kernel.MostWeighed)
	p.numbersSave.Elsewhere = toward(p.numbersSave.Elsewhere, p.numbersSave.InRecords)
}

// fitTo settles what depends on the segment's numbers and copies.
func (p *plan) fitTo(numbers *number.Plan) {
	if numbers.InRecords() {
		p.copies.Depth = max(p.copies.Depth, recordDepth)
	}
	if p.uses.has(usesCopies) {
		// Copies take most of what the later passes would find.
		p.phrases.Enough *= p.sooner
	} else if p.rules.Pieces {
		p.phrases.Rehearsed, p.phrases.TokensPerUse = rehearsedPasses, tokensPerUseAlone
	}
}

// layout gives short runs only to a vocabulary that is large beside a block. One with copies needs much of its vocabulary anyway.
func (p *plan) layout(tokens int) vocab.Layout {
	switch {
	case p.phrases.Passes == 0:
		return vocab.Layout{RunBits: 13} // Single words are quick to load as they are.
	case p.uses.has(usesCopies) || tokens < largeVocabulary:
		return vocab.Layout{RunBits: 8, Mingled: p.rules.Pieces}
	default:
		return vocab.Layout{RunBits: 5, Signed: true}
	}
}
