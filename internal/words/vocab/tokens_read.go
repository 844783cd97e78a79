package vocab

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
)

// ListTokens is the most tokens in a List, which one thread decodes. It is a whole number of runs.
const ListTokens = 1 << maxRunBits

// A thread is worth waking for threadTokens tokens.
const threadTokens = ListTokens / 8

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

// TokenAt returns the index of the token that has a byte of Text, and is not before the one at from.
func (l *List) TokenAt(offset, from int) int {
	skipped, _ := slices.BinarySearch(l.Starts[from:], uint32(offset+1))
	return from + skipped - 1
}

// IrregularTokens returns the tokens of the IrregularRuns.
func (v *Vocabulary) IrregularTokens() ([]List, error) { return v.irregular() }

// AllTokens returns every token.
func (v *Vocabulary) AllTokens() ([]List, error) { return v.all() }

// TokensIn returns the tokens of some runs.
func (v *Vocabulary) TokensIn(runs Runs) ([]List, error) {
	s, err := v.speller()
	if err != nil {
		return nil, err
	}
	lists := make([]List, (v.Tokens+ListTokens-1)/ListTokens)
	threads := min(v.threads, 1+runs.Count()<<v.runBits/threadTokens)
	var invalid atomic.Bool
	var total atomic.Int64
	parallel.For(threads, len(lists), func(_, i int) {
		if invalid.Load() {
			return
		}
		ok := v.readShare(s, i*ListTokens, runs, &lists[i])
		if !ok || total.Add(int64(len(lists[i].Text))) > int64(v.tokenBytes) {
			invalid.Store(true)
		}
	})
	if invalid.Load() {
		return nil, errTokens
	}
	return lists, nil
}

func (v *Vocabulary) readIrregular() ([]List, error) {
	if v.runCount(v.Irregular) == v.runCount(v.Tokens) {
		return v.all()
	}
	return v.TokensIn(v.IrregularRuns())
}

func (v *Vocabulary) readAll() ([]List, error) {
	lists, err := v.TokensIn(v.AllRuns())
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

// newList has room for about n tokens.
func (v *Vocabulary) newList(n int) List {
	// The mean is rounded down, and some runs have longer tokens than others.
	const spareBytes = 3
	list := List{
		Text:      arena.Dirty[byte](v.arena, n*(v.tokenBytes/max(v.Tokens, 1)+spareBytes)+tokenRoom),
		Starts:    arena.Dirty[uint32](v.arena, n+1),
		Positions: arena.Dirty[uint32](v.arena, n),
		Flags:     arena.Dirty[byte](v.arena, n),
	}
	list.empty()
	return list
}

func (l *List) empty() { *l = List{l.Text[:0], append(l.Starts[:0], 0), l.Positions[:0], l.Flags[:0]} }

// readShare lists the tokens of the wanted runs, in the share that starts at an index.
func (v *Vocabulary) readShare(s *speller, first int, wanted Runs, list *List) bool {
	tokens := min(ListTokens, v.Tokens-first)
	from, to := first>>v.runBits, v.runCount(first+tokens)
	runs := 0
	for run := from; run < to; run++ {
		if wanted.has(run) {
			runs++
		}
	}
	if runs == 0 {
		return true
	}
	*list = v.newList(min(runs<<v.runBits, tokens))
	for run := from; run < to; run++ {
		if wanted.has(run) && !v.readRun(s, run, v.runTokens(run), list) {
			return false
		}
	}
	return true
}

func (v *Vocabulary) runTokens(run int) int { return min(1<<v.runBits, v.Tokens-run<<v.runBits) }

// readRun appends the first n tokens of a run to the list, and reports whether they are valid.
func (v *Vocabulary) readRun(s *speller, run, n int, list *List) bool {
	text, starts, positions, flags := list.Text, list.Starts, list.Positions, list.Flags
	r := v.tokenRuns.reader(run)
	t := tokenReader{speller: s}
	for i := run << v.runBits; i < run<<v.runBits+n; i++ {
		if !t.next(&r) {
			return false
		}
		size, end := t.write((*[tokenRoom]byte)(text[len(text):cap(text)]))
		if size == 0 || size > MaxEntryBytes {
			return false
		}
		text = text[:len(text)+int(size)]
		if cap(text)-len(text) < tokenRoom {
			text = arena.Grow(v.arena, text, tokenRoom)
		}
		if i >= v.Irregular {
			end = startsSpaced | endsSpaced
		}
		starts = append(starts, uint32(len(text)))
		positions = append(positions, uint32(v.Marks+i))
		flags = append(flags, byte(end&(startsSpaced|endsSpaced))<<spacingShift)
	}
	*list = List{text, starts, positions, flags}
	return n < v.runTokens(run) || r.Done()
}
