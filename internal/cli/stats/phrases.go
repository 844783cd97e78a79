package stats

import (
	"errors"
	"io"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/words"
	"github.com/mdz/mdz/internal/words/phrase"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/pkg/code"
)

// What a search for phrases takes of the memory.
const (
	bytesPerTextByte = 14
	threadBytes      = 256 << 20
)

// A PhraseCount counts the entries that a level finds. Each segment finds its
// own, and those with the same text are counted together.
type PhraseCount struct {
	Level, Threads int
	// Memory is the number of bytes that the count may take.
	Memory int64
	// Progress, if it is set, is told now and then how much of the text has been dealt with so far.
	Progress func(textBytes int64)
}

// Run counts the text in r.
func (c PhraseCount) Run(r io.Reader) (*Vocabulary, error) {
	v := newVocabulary(c.Memory)
	threads := int(min(int64(c.Threads), segment.MaxWorkers, max(c.Memory/threadBytes, 1)))
	if longest := c.Memory / bytesPerTextByte; longest < segment.TextBytes {
		r = &shortText{r, longest}
	}
	// A segment's own tables may take as much as those of the whole count.
	limits := limitsWithin(c.Memory / 2)
	limits.Tokens = min(limits.Tokens, words.TokenLimits.Tokens)
	limits.LongBytes = min(limits.LongBytes, words.TokenLimits.LongBytes)
	var memory arena.Arena
	var before int64
	err := v.eachPiece(r, segment.TextBytes, func(text []byte) error {
		report := func(thousandths int) {
			if c.Progress != nil {
				c.Progress(before + int64(len(text))*int64(thousandths)/1000)
			}
		}
		memory.Reset()
		job := token.Job{Arena: &memory, Threads: threads, Limits: limits}
		tokens, symbols, ok := job.Run(method.Pieces(text, words.BlockBytes))
		if !ok && limits != words.TokenLimits {
			return ErrMemory
		}
		if !ok {
			return errors.New("too many distinct tokens to look for phrases; use level 1")
		}
		t := phrase.New(&memory, threads, tokens, symbols, code.Code{})
		t.Find(words.Effort(c.Level), report)
		v.countSymbols(tokens, t)
		report(1000)
		before += int64(len(text))
		return nil
	})
	return v, err
}

// A shortText fails with ErrMemory once more than so many bytes have been read.
type shortText struct {
	io.Reader
	left int64
}

func (t *shortText) Read(p []byte) (int, error) {
	n, err := t.Reader.Read(p[:min(int64(len(p)), t.left+1)])
	t.left -= int64(n)
	if t.left < 0 {
		return 0, ErrMemory
	}
	return n, err
}

// A spelling is the text of a symbol. A space is implied between two spaced ends.
type spelling struct {
	text                     []byte
	startsSpaced, endsSpaced bool
}

func (left spelling) then(right spelling) spelling {
	var space []byte
	if left.endsSpaced && right.startsSpaced {
		space = []byte{' '}
	}
	return spelling{slices.Concat(left.text, space, right.text), left.startsSpaced, right.endsSpaced}
}

// countSymbols relies on the order of symbols: the tokens come first, and a phrase comes after both its halves.
func (v *Vocabulary) countSymbols(tokens *token.Table, t *phrase.Text) {
	spellings := make([]spelling, len(t.Counts))
	for symbol, count := range t.Counts {
		if symbol < tokens.Len() {
			text, flags := tokens.Token(symbol)
			spaced := flags == token.Spaced
			spellings[symbol] = spelling{text, spaced, spaced}
		} else {
			pair := t.Phrases[symbol-tokens.Len()]
			spellings[symbol] = spellings[pair[0]].then(spellings[pair[1]])
		}
		if count > 0 {
			s := spellings[symbol]
			var flags byte
			if s.startsSpaced {
				flags = token.Spaced
			}
			v.count(v.table.Add(s.text, flags), uint64(count))
		}
	}
}
