// Package stats counts a text's vocabulary and compares codes on it.
package stats

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/segment/method"
	"github.com/mdz/mdz/internal/words"
	"github.com/mdz/mdz/internal/words/phrase"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/pkg/code"
)

// limits bound the memory of a count.
var limits = token.Limits{Tokens: 32 << 20, LongBytes: 1 << 30}

// A Vocabulary counts the entries of a text.
type Vocabulary struct {
	// NotUTF8 says that some of the text is in another encoding.
	NotUTF8 bool

	arena  arena.Arena
	table  *token.Table
	counts []uint64
}

func newVocabulary() *Vocabulary {
	v := &Vocabulary{}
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
func (v *Vocabulary) eachPiece(r io.Reader, size int, visit func([]byte)) error {
	pieces := bufio.NewScanner(r)
	pieces.Buffer(nil, 2*size)
	pieces.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if len(data) == 0 || len(data) <= size && !atEOF {
			return 0, nil, nil
		}
		n := method.Cut(data, size)
		return n, data[:n], nil
	})
	for pieces.Scan() {
		v.NotUTF8 = v.NotUTF8 || !utf8.Valid(pieces.Bytes())
		if visit(pieces.Bytes()); limits.PassedBy(v.table) {
			return fmt.Errorf("the vocabulary passes %d entries or %d bytes", limits.Tokens, limits.LongBytes)
		}
	}
	return pieces.Err()
}

// CountTokens counts words and separators as the compressor sees them.
func CountTokens(r io.Reader) (*Vocabulary, error) {
	v := newVocabulary()
	splitter := token.Splitter{Arena: &v.arena}
	var ids []uint32
	return v, v.eachPiece(r, words.BlockBytes, func(text []byte) {
		v.table.Number(&splitter, arena.Fit(&v.arena, &ids, splitter.Split(text)))
		for _, id := range ids {
			v.count(id, 1)
		}
	})
}

// CountWords counts runs of letters, lower-cased, as the paper does. Bytes that
// are not UTF-8 count as letters, and a run is told apart by its first token.MaxLen bytes.
func CountWords(r io.Reader) (*Vocabulary, error) {
	v := newVocabulary()
	var word []byte
	endWord := func() {
		if len(word) > 0 {
			composed := norm.NFC.Bytes(word) // Some systems save accents apart from their letters.
			v.count(v.table.Add(composed[:min(len(composed), token.MaxLen)], true), 1)
			word = word[:0]
		}
	}
	err := v.eachPiece(r, words.BlockBytes, func(text []byte) {
		for len(text) > 0 {
			r, size := utf8.DecodeRune(text)
			switch stray := r == utf8.RuneError && size == 1; {
			case !stray && !unicode.IsLetter(r) && (len(word) == 0 || r < utf8.RuneSelf || !unicode.IsMark(r)):
				endWord()
			case len(word) >= token.MaxLen:
			case stray:
				word = append(word, text[0])
			default:
				word = utf8.AppendRune(word, unicode.ToLower(r))
			}
			text = text[size:]
		}
	})
	endWord()
	return v, err
}

// CountPhrases counts the entries that a level finds. Each segment finds its
// own, and those with the same text are counted together.
func CountPhrases(r io.Reader, level, threads int) (*Vocabulary, error) {
	v := newVocabulary()
	var a arena.Arena
	var tooMany error
	err := v.eachPiece(r, segment.TextBytes, func(text []byte) {
		a.Reset()
		tokens, symbols, ok := token.Job{Arena: &a, Threads: threads, Limits: words.TokenLimits}.Run(method.Pieces(text, words.BlockBytes))
		if !ok {
			tooMany = errors.New("too many distinct tokens to look for phrases; use level 1")
			return
		}
		t := phrase.New(&a, threads, tokens, symbols, code.Code{})
		t.Find(words.Effort(level))
		v.countSymbols(tokens, t)
	})
	return v, cmp.Or(err, tooMany)
}

func (v *Vocabulary) countSymbols(tokens *token.Table, t *phrase.Text) {
	type spelling struct {
		text                     []byte
		startsSpaced, endsSpaced bool
	}
	spellings := make([]spelling, len(t.Counts))
	for symbol, count := range t.Counts {
		s := &spellings[symbol]
		if symbol < tokens.Len() {
			s.text, s.startsSpaced = tokens.Token(symbol)
			s.endsSpaced = s.startsSpaced
		} else {
			pair := t.Phrases[symbol-tokens.Len()]
			left, right := spellings[pair[0]], spellings[pair[1]]
			var space []byte
			if left.endsSpaced && right.startsSpaced {
				space = []byte{' '}
			}
			*s = spelling{slices.Concat(left.text, space, right.text), left.startsSpaced, right.endsSpaced}
		}
		if count > 0 {
			v.count(v.table.Add(s.text, s.startsSpaced), uint64(count))
		}
	}
}

// An Entry is a token or phrase and its count.
type Entry struct {
	Text  string
	Count uint64
}

// Top returns the n most frequent entries. Equal counts go by text.
func (v *Vocabulary) Top(n int) []Entry {
	if n = min(n, len(v.counts)); n == 0 {
		return nil
	}
	least := v.descending()[n-1]
	var top []Entry
	for id, count := range v.counts {
		if text, _ := v.table.Token(id); count >= least {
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
