package vocab

import (
	"cmp"
	"errors"
	"math/bits"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment/method"
)

// MarkBit is set in a part that is a mark, whose position is in its other bits. Any other part is a token's slot.
const MarkBit = 1 << 31

// A Table holds entries ready to be written. One more slot, which is empty, stands for a codeword outside the vocabulary.
//
// Without marks, every entry has its whole text in its slot. With them only tokens have, and
// each entry is a list of parts.
type Table struct {
	// Slots ends with as many spare ones as were asked for.
	Slots []kernel.Slot
	Long  []byte
	// Spans says where each entry's parts are.
	Spans []kernel.Span
	Parts []uint32

	arena     *arena.Arena
	textBytes int
}

// Table expands every entry, and numbers them by rank. It fails when the phrases pass the limits.
func (v *Vocabulary) Table(spareSlots int) (*Table, error) {
	var lists []List
	var pairs []Pair
	var tokensErr, pairsErr error
	parallel.Do(v.threads, func() { pairs, pairsErr = v.pairs() }, func() { lists, tokensErr = v.all() })
	if err := cmp.Or(tokensErr, pairsErr); err != nil {
		return nil, err
	}
	o, _ := v.order() // The pairs needed it.
	ranks := o.ranks(v.arena)
	t := v.newTable(v.Entries(), spareSlots)
	for position, rank := range ranks[:v.Marks] {
		t.setPart(rank, MarkBit|uint32(position))
	}
	for i := range lists {
		for j, position := range lists[i].Positions {
			t.setToken(ranks[position], &lists[i], j)
		}
	}
	for i, rank := range ranks[v.Marks+v.Tokens:] {
		if !t.join(rank, ranks[pairs[i][0]], ranks[pairs[i][1]]) {
			return nil, errPhraseLimit
		}
	}
	return t, nil
}

// HasShortRuns reports whether TableFor can be much quicker than Table.
func (v *Vocabulary) HasShortRuns() bool { return !v.isFormat1() }

// TableFor is Table for these ranks alone, and decodes only what they need.
// It changes the ranks to the numbers that they have in the result.
func (v *Vocabulary) TableFor(ranks []uint32, spareSlots int) (*Table, error) {
	o, err := v.order()
	if err != nil {
		return nil, err
	}
	positions := o.positions()
	wanted := newSet(v.arena, v.Entries()+1)
	for i, rank := range ranks {
		if int(rank) < len(positions) {
			ranks[i] = positions[rank]
		}
		wanted.add(ranks[i])
	}
	pairs, err := v.closeOver(o, wanted)
	if err != nil {
		return nil, err
	}
	lists, err := v.tokensAmong(wanted)
	if err != nil {
		return nil, err
	}

	// The wanted entries are numbered in order of position.
	numbers := newNumbering(v.arena, wanted)
	count := numbers.of(uint32(v.Entries()))
	t := v.newTable(int(count), spareSlots)
	for position := range uint32(v.Marks) {
		if wanted.has(position) {
			t.setPart(numbers.of(position), MarkBit|position)
		}
	}
	for i := range lists {
		for j, position := range lists[i].Positions {
			if wanted.has(position) {
				t.setToken(numbers.of(position), &lists[i], j)
			}
		}
	}
	for i, pair := range slices.Backward(pairs) {
		if !t.join(count-1-uint32(i), numbers.of(pair[0]), numbers.of(pair[1])) {
			return nil, errPhraseLimit
		}
	}
	for i, position := range ranks {
		ranks[i] = numbers.of(position)
	}
	return t, nil
}

// A numbering counts the members of a set that are below a number.
type numbering struct {
	members set
	below   []uint32 // by word
}

func newNumbering(a *arena.Arena, members set) numbering {
	n := numbering{members, arena.Dirty[uint32](a, len(members))}
	var total uint32
	for i, word := range members {
		n.below[i] = total
		total += uint32(bits.OnesCount64(word))
	}
	return n
}

func (n *numbering) of(i uint32) uint32 {
	return n.below[i/64] + uint32(bits.OnesCount64(n.members[i/64]&(1<<(i%64)-1)))
}

var errPhraseLimit = method.Mark(method.ErrLimit, errors.New("the vocabulary passes a limit: a phrase is too long, or all are together"))

func (v *Vocabulary) newTable(entries, spareSlots int) *Table {
	t := &Table{arena: v.arena, textBytes: v.tokenBytes}
	t.Slots = arena.Dirty[kernel.Slot](v.arena, entries+1+spareSlots)
	t.Slots[entries] = kernel.Slot{}
	t.Long = arena.Dirty[byte](v.arena, 6*entries+kernel.ExpandSlack)[:0]
	if v.Marks > 0 {
		t.Spans = arena.Dirty[kernel.Span](v.arena, entries+1)
		t.Spans[entries] = kernel.NewSpan(0, 0)
		t.Parts = arena.Dirty[uint32](v.arena, 3*entries+kernel.SpanSlack)[:0]
	}
	return t
}

func (t *Table) setPart(entry, part uint32) {
	t.reserveParts(entry, 1)[0] = part
}

// reserveParts gives the entry room for n parts.
func (t *Table) reserveParts(entry uint32, n int) []uint32 {
	at := len(t.Parts)
	if cap(t.Parts)-at < n+kernel.SpanSlack {
		t.Parts = arena.Grow(t.arena, t.Parts, n+kernel.SpanSlack)
	}
	t.Parts = t.Parts[:at+n]
	t.Spans[entry] = kernel.NewSpan(at, n)
	return t.Parts[at:]
}

func (t *Table) setToken(entry uint32, list *List, i int) {
	slot, text := &t.Slots[entry], list.Token(i)
	if len(text) > kernel.SlotText {
		copy(t.reserveText(slot, len(text), list.Flags[i]), text)
	} else {
		*slot = kernel.Slot(text[:len(slot)])
		slot[kernel.SlotText] = list.Flags[i] | byte(len(text))
	}
	if t.Spans != nil {
		t.setPart(entry, entry)
	}
}

// reserveText points the slot at room for a long text.
func (t *Table) reserveText(slot *kernel.Slot, size int, flags byte) []byte {
	at := len(t.Long)
	t.Long = arena.Grow(t.arena, t.Long, size+kernel.ExpandSlack)[:at+size]
	slot.SetLong(at, size, flags)
	return t.Long[at:]
}

// join makes a phrase, and reports whether it is within the limits.
func (t *Table) join(entry, left, right uint32) bool {
	if t.Spans == nil {
		return t.joinTexts(&t.Slots[entry], &t.Slots[left], &t.Slots[right])
	}
	first, second := t.Spans[left].In(t.Parts), t.Spans[right].In(t.Parts)
	n := len(first) + len(second)
	if n > MaxEntryParts || len(t.Parts)+n > maxTotalParts {
		return false
	}
	parts := t.reserveParts(entry, n)
	copy(parts, first)
	copy(parts[len(first):], second)
	return true
}

func (t *Table) joinTexts(slot, left, right *kernel.Slot) bool {
	flags := left.Flags()&kernel.StartsSpaced | right.Flags()&kernel.EndsSpaced
	space := kernel.Spaces(left.Flags(), right.Flags())
	leftText, rightText := left.Text(t.Long), right.Text(t.Long)
	size := len(leftText) + space + len(rightText)
	t.textBytes += size
	if size > MaxEntryBytes || t.textBytes > MaxTotalBytes {
		return false
	}
	if size > kernel.SlotText {
		out := t.reserveText(slot, size, flags)
		copy(out, leftText)
		out[len(leftText)] = ' '
		copy(out[size-len(rightText):], rightText)
		return true
	}
	var joined [2 * len(slot)]byte
	*(*kernel.Slot)(joined[:]) = *left
	joined[len(leftText)] = ' '
	*(*kernel.Slot)(joined[len(leftText)+space:]) = *right
	*slot = kernel.Slot(joined[:])
	slot[kernel.SlotText] = flags | byte(size)
	return true
}
