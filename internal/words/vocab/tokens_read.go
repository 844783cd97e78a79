package vocab

import (
	"cmp"
	"sync/atomic"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
)

// ListTokens is the most tokens in a List, which one thread decodes. It is a whole number of runs.
const ListTokens = 1 << maxRunBits

// shortRunBits is the length of the runs that are meant to be decoded apart.
const shortRunBits = 5

// A List is some tokens, in stored order.
type List struct {
	// Text has them end to end, and tokenRoom more within its capacity.
	Text []byte
	// Starts has one more element, for the end of the last.
	Starts    []uint32
	Positions []uint32
	Flags     []byte
}

// Token returns the text of the i-th.
func (l *List) Token(i int) []byte { return l.Text[l.Starts[i]:l.Starts[i+1]] }

// IrregularTokens returns at least the tokens that may not be spaced at both ends.
func (v *Vocabulary) IrregularTokens() ([]List, error) { return v.irregular() }

// AllTokens returns every token.
func (v *Vocabulary) AllTokens() ([]List, error) { return v.all() }

// RegularTokens returns at least the other tokens, of those runs.
func (v *Vocabulary) RegularTokens(runs Runs) ([]List, error) {
	if v.Irregular == v.Tokens {
		return nil, nil
	}
	wanted := newSet(v.arena, v.Entries())
	for run := range v.runCount(v.Tokens) {
		if runs[run/8]>>(run%8)&1 != 0 {
			wanted.addRange(v.Marks+max(run<<v.runBits, v.Irregular), v.Marks+min((run+1)<<v.runBits, v.Tokens))
		}
	}
	return v.tokensAmong(wanted)
}

func (v *Vocabulary) readIrregular() ([]List, error) {
	if v.Irregular == v.Tokens {
		return v.all()
	}
	return v.readFirst(v.Irregular)
}

func (v *Vocabulary) readAll() ([]List, error) {
	lists, err := v.readFirst(v.Tokens)
	total := 0
	for i := range lists {
		total += len(lists[i].Text)
		if v.isFormat1() && len(lists[i].Text) != v.format1RunBytes[i] {
			return nil, errTokens
		}
	}
	if err != nil || total != v.tokenBytes {
		return nil, cmp.Or(err, errTokens)
	}
	v.hasAll.Store(true)
	return lists, nil
}

func (v *Vocabulary) readFirst(tokens int) ([]List, error) {
	wanted := newSet(v.arena, v.Entries())
	wanted.addRange(v.Marks, v.Marks+tokens)
	return v.readTokens(wanted)
}

// tokensAmong returns at least the tokens whose positions are wanted. Callers that come
// again and again soon get them all, so that the time and the memory stay bounded.
func (v *Vocabulary) tokensAmong(wanted set) ([]List, error) {
	asked := v.tokensAsked.Add(int64(wanted.count(v.Marks, v.Marks+v.Tokens)))
	if v.hasAll.Load() || v.runBits > shortRunBits || asked > int64(v.Tokens/2) {
		return v.all()
	}
	return v.readTokens(wanted)
}

func (v *Vocabulary) readTokens(wanted set) ([]List, error) {
	s, err := v.speller()
	if err != nil {
		return nil, err
	}
	lists := make([]List, (v.Tokens+ListTokens-1)/ListTokens)
	threads := min(v.threads, 1+wanted.count(v.Marks, v.Marks+v.Tokens)/(ListTokens/8))
	var invalid atomic.Bool
	var total atomic.Int64
	parallel.For(threads, len(lists), func(_, i int) {
		if invalid.Load() {
			return
		}
		ok := v.readShare(s, i*ListTokens, wanted, &lists[i])
		if !ok || total.Add(int64(len(lists[i].Text))) > int64(v.tokenBytes) {
			invalid.Store(true)
		}
	})
	if invalid.Load() {
		return nil, errTokens
	}
	return lists, nil
}

// readShare lists the wanted tokens of the share that starts at an index.
func (v *Vocabulary) readShare(s *speller, first int, wanted set, list *List) bool {
	shareEnd := v.Marks + min(first+ListTokens, v.Tokens)
	n := wanted.count(v.Marks+first, shareEnd)
	if n == 0 {
		return true
	}
	text := arena.Dirty[byte](v.arena, n*(v.tokenBytes/v.Tokens+3)+tokenRoom)[:0]
	starts := arena.Dirty[uint32](v.arena, n+1)[:1]
	starts[0] = 0
	positions := arena.Dirty[uint32](v.arena, n)[:0]
	flags := arena.Dirty[byte](v.arena, n)[:0]

	t := tokenReader{speller: s}
	for start := v.Marks + first; start < shareEnd; start += 1 << v.runBits {
		runEnd := min(start+1<<v.runBits, shareEnd)
		stop := wanted.end(start, runEnd)
		if stop == start {
			continue
		}
		r := v.tokenRuns.reader((start - v.Marks) >> v.runBits)
		t.restart()
		for position := start; position < stop; position++ {
			if !t.next(&r) {
				return false
			}
			if !wanted.has(uint32(position)) {
				continue
			}
			size, end := t.write((*[tokenRoom]byte)(text[len(text):cap(text)]))
			if size == 0 || size > MaxEntryBytes {
				return false
			}
			text = text[:len(text)+int(size)]
			if cap(text)-len(text) < tokenRoom {
				text = arena.Grow(v.arena, text, tokenRoom)
			}
			if position >= v.Marks+v.Irregular {
				end = startsSpaced | endsSpaced
			}
			starts = append(starts, uint32(len(text)))
			positions = append(positions, uint32(position))
			flags = append(flags, byte(end&(startsSpaced|endsSpaced))<<spacingShift)
		}
		if stop == runEnd && !r.Done() {
			return false
		}
	}
	*list = List{text, starts, positions, flags}
	return true
}
