package vocab

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/mdz/mdz/internal/arena"
	"github.com/mdz/mdz/internal/entropy"
	"github.com/mdz/mdz/internal/parallel"
)

// textSlack lets a short token be copied at a fixed size.
const textSlack = 16

var (
	// ErrLimit reports a vocabulary that passes one of the format's limits.
	ErrLimit = errors.New("the vocabulary passes a limit")

	errCounts  = errors.New("invalid vocabulary header")
	errEntries = errors.New("invalid entry list")
	errForward = errors.New("a phrase refers to itself or to a later entry")
)

// A Header is the start of a stored vocabulary.
type Header struct {
	Tokens, Phrases int
	// Unspaced counts the first tokens, beside which no space is implied.
	Unspaced int

	textBytes                int
	tokenStream, entryStream []byte
}

// Entries returns the number of tokens and phrases.
func (h *Header) Entries() int { return h.Tokens + h.Phrases }

// ParseHeader checks a stored vocabulary's counts against the limits, without allocating.
func ParseHeader(stored []byte) (Header, error) {
	var h Header
	var streamBytes int
	for _, field := range [...]*int{&h.Tokens, &h.Unspaced, &h.Phrases, &h.textBytes, &streamBytes} {
		value, n := binary.Uvarint(stored)
		if n <= 0 {
			return h, errCounts
		}
		*field, stored = int(min(value, 1<<29)), stored[n:]
	}
	switch {
	case h.Entries() > MaxEntries:
		return h, fmt.Errorf("%w: more than %d entries", ErrLimit, MaxEntries)
	case h.textBytes > MaxTokenBytes:
		return h, fmt.Errorf("%w: more than %d bytes of tokens", ErrLimit, MaxTokenBytes)
	case h.Tokens == 0 || h.Unspaced > h.Tokens || streamBytes > len(stored):
		return h, errCounts
	}
	h.tokenStream, h.entryStream = stored[:streamBytes], stored[streamBytes:]
	return h, nil
}

// A Vocabulary is a loaded vocabulary. Its arrays live in the arena it was loaded with.
type Vocabulary struct {
	Header
	text    []byte   // the tokens, end to end
	starts  []uint32 // where each token starts in text, and then its length
	ranks   []uint32 // by stored position
	phrases []Pair   // as ranks, in stored order
}

// Load decodes the vocabulary.
func (h *Header) Load(a *arena.Arena, threads int) (*Vocabulary, error) {
	v := &Vocabulary{
		Header:  *h,
		text:    arena.Dirty[byte](a, h.textBytes+textSlack)[:h.textBytes],
		starts:  arena.Dirty[uint32](a, h.Tokens+1),
		ranks:   arena.Dirty[uint32](a, h.Entries()),
		phrases: arena.Dirty[Pair](a, h.Phrases),
	}
	const worthAThread = 8000
	if h.Entries() < worthAThread {
		threads = 1
	}
	var tokensErr, entriesErr error
	parallel.Do(threads,
		func() { entriesErr = v.readEntries(a) },
		func() { tokensErr = v.readTokens(h.tokenStream) })
	if err := cmp.Or(tokensErr, entriesErr); err != nil {
		return nil, err
	}
	return v, nil
}

func (v *Vocabulary) readEntries(a *arena.Arena) error {
	r := entropy.NewReader(v.entryStream)
	classModel := r.Tables(classes, classes)
	left, right := r.Tables(phraseContexts, entropy.NumberSymbols), r.Tables(phraseContexts, entropy.NumberSymbols)
	if r.Failed() {
		return errEntries
	}
	class := arena.Dirty[byte](a, len(v.ranks))
	classModel.Chain(r, class)
	next := firstRanks(class)
	for i, c := range class {
		v.ranks[i] = next[c%classes]
		next[c%classes]++
	}
	if err := v.readPhrases(r, left, right, arena.Make[byte](a, len(v.ranks))); err != nil {
		return err
	}
	if !r.Done() {
		return errEntries
	}
	return nil
}

func (v *Vocabulary) readPhrases(r *entropy.Reader, left, right *entropy.Decoder, known []byte) error {
	if v.Phrases == 0 {
		return nil
	}
	ranks := v.ranks
	for _, rank := range ranks[:v.Tokens] {
		known[rank] = 1
	}
	var position, rank uint32
	for i := range v.phrases {
		window, context := r.Peek(), phraseContext(rank)
		entry := left.Quick(context, window)
		if entry == entropy.Slow {
			entry = left.Decode(context, window)
		}
		gap, extra := entropy.JoinNumber(entry>>4, window>>(entry&15))
		r.Skip(entry&15 + extra)
		position = (position + gap) % MaxEntries
		if gap != 0 {
			rank = 0
		}

		window, context = r.Peek(), phraseContext(rank)
		if entry = right.Quick(context, window); entry == entropy.Slow {
			entry = right.Decode(context, window)
		}
		gap, extra = entropy.JoinNumber(entry>>4, window>>(entry&15))
		r.Skip(entry&15 + extra)
		rank = (rank + gap) % MaxEntries

		if int(position) >= v.Tokens+i || int(rank) >= len(known) || known[rank] == 0 {
			return errForward
		}
		v.phrases[i], known[ranks[v.Tokens+i]] = Pair{ranks[position], rank}, 1
	}
	return nil
}
