// Package stats counts a text's vocabulary and compares codes on it.
package stats

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words"
	"github.com/mdz/mdz/internal/words/token"
)

// ErrMemory reports a text that cannot be counted in the memory that was allowed.
var ErrMemory = errors.New("counting this text needs more memory than the limit allows")

// hardLimits bound a count however much memory there is.
var hardLimits = token.Limits{Tokens: 32 << 20, LongBytes: 1 << 30}

// limitsWithin allows for the tables as they double, and for the comparison of the codes afterwards.
func limitsWithin(memory int64) token.Limits {
	const (
		bytesPerEntry    = 300
		bytesPerLongByte = 8
	)
	return token.Limits{
		Tokens:    int(min(memory/bytesPerEntry, math.MaxInt32)),
		LongBytes: int(min(memory/bytesPerLongByte, math.MaxInt32)),
	}
}

// A Vocabulary counts the entries of a text.
type Vocabulary struct {
	// NotUTF8 says that some of the text is in another encoding.
	NotUTF8 bool

	arena   arena.Arena
	table   *token.Table
	counts  []uint64
	fitting token.Limits
}

func newVocabulary(memory int64) *Vocabulary {
	v := &Vocabulary{fitting: limitsWithin(memory)}
	v.table = token.NewTable(&v.arena, 0)
	return v
}

func (v *Vocabulary) count(id uint32, n uint64) {
	if int(id) == len(v.counts) {
		v.counts = append(v.counts, 0)
	}
	v.counts[id] += n
}

// eachPiece cuts the text as the compressor cuts its blocks.
func (v *Vocabulary) eachPiece(r io.Reader, size int, visit func([]byte) error) error {
	pieces := bufio.NewScanner(r)
	pieces.Buffer(nil, 2*size)
	pieces.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if len(data) == 0 || len(data) <= size && !atEOF {
			return 0, nil, nil
		}
		n := method.Cut(data, size)
		return n, data[:n], nil
	})
	// After a failed read the scanner still offers what it holds, which is not worth counting.
	for pieces.Scan() && pieces.Err() == nil {
		v.NotUTF8 = v.NotUTF8 || !utf8.Valid(pieces.Bytes())
		if err := visit(pieces.Bytes()); err != nil {
			return err
		}
		if hardLimits.PassedBy(v.table) {
			return fmt.Errorf("the vocabulary passes %d entries or %d bytes", hardLimits.Tokens, hardLimits.LongBytes)
		}
		if v.fitting.PassedBy(v.table) {
			return ErrMemory
		}
	}
	return pieces.Err()
}

// CountTokens counts words and separators as the compressor sees them, within that many bytes of memory.
func CountTokens(r io.Reader, memory int64) (*Vocabulary, error) {
	v := newVocabulary(memory)
	splitter := token.NewSplitter(&v.arena, token.Rules{})
	var ids []uint32
	return v, v.eachPiece(r, words.BlockBytes, func(text []byte) error {
		tokens := splitter.Split(text)
		v.table.Number(tokens, nil, arena.Fit(&v.arena, &ids, len(tokens.Starts)))
		for _, id := range ids {
			v.count(id, 1)
		}
		return nil
	})
}

// CountWords counts runs of letters, lower-cased, as the paper does. Bytes that
// are not UTF-8 count as letters, and a run is told apart by its first token.MaxLen bytes.
func CountWords(r io.Reader, memory int64) (*Vocabulary, error) {
	counter := wordCounter{vocabulary: newVocabulary(memory)}
	err := counter.vocabulary.eachPiece(r, words.BlockBytes, counter.scan)
	counter.endWord()
	return counter.vocabulary, err
}

// A wordCounter keeps the word in progress from one piece of text to the next.
type wordCounter struct {
	vocabulary *Vocabulary
	word       []byte
}

func (c *wordCounter) scan(text []byte) error {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		stray := r == utf8.RuneError && size == 1
		accent := len(c.word) > 0 && r >= utf8.RuneSelf && unicode.IsMark(r)
		switch {
		case !stray && !accent && !unicode.IsLetter(r):
			c.endWord()
		case len(c.word) >= token.MaxLen:
		case stray:
			c.word = append(c.word, text[0])
		default:
			c.word = utf8.AppendRune(c.word, unicode.ToLower(r))
		}
		text = text[size:]
	}
	return nil
}

func (c *wordCounter) endWord() {
	if len(c.word) == 0 {
		return
	}
	composed := norm.NFC.Bytes(c.word) // Some systems save accents apart from their letters.
	composed = composed[:min(len(composed), token.MaxLen)]
	c.vocabulary.count(c.vocabulary.table.Add(composed, token.Spaced), 1)
	c.word = c.word[:0]
}

// An Entry is a token or phrase and its count.
type Entry struct {
	Text  string
	Count uint64
}

// Top returns the n most frequent entries. Equal counts go by text.
func (v *Vocabulary) Top(n int) []Entry {
	n = min(n, len(v.counts))
	if n == 0 {
		return nil
	}
	least := v.descending()[n-1]
	var top []Entry
	for id, count := range v.counts {
		if count >= least {
			text, _ := v.table.Token(id)
			top = append(top, Entry{string(text), count})
		}
	}
	slices.SortFunc(top, func(a, b Entry) int { return cmp.Or(cmp.Compare(b.Count, a.Count), strings.Compare(a.Text, b.Text)) })
	return top[:n]
}

func (v *Vocabulary) descending() []uint64 {
	counts := slices.Clone(v.counts)
	slices.Sort(counts)
	slices.Reverse(counts)
	return counts
}
