package vocab

import (
	"cmp"
	"errors"
	"iter"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
)

// MarkBit is set in a part that is a mark, whose position is in its other bits. Any other part is a token's slot.
const MarkBit = 1 << 31

// longBytesPerEntry is about what the long texts of prose take. In a log with ids, nearly all the bytes of the tokens are long.
const longBytesPerEntry = 6

// A Table holds entries ready to be written. One more slot, which is empty, stands for a codeword outside the vocabulary.
//
// Without marks, every entry has its whole text in its slot. With them only tokens have, and
// each entry is a list of parts.
type Table struct {
	Slots []kernel.Slot
	Long  []byte
	// Spans says where each entry's parts are.
	Spans []kernel.Span
	Parts []uint32

	arena     *arena.Arena
	textBytes int
}

// Table expands every entry, and numbers them by rank. It fails when the phrases pass the limits.
func (v *Vocabulary) Table() (*Table, error) {
	lists, pairs, err := v.readEverything()
	if err != nil {
		return nil, err
	}
	o, _ := v.order() // The pairs needed it.
	ranks := o.ranks(v.arena)
	t := v.newTable(v.Entries())
	t.Long = arena.Grow(v.arena, t.Long, max(longBytesPerEntry*v.Entries(), v.tokenBytes+kernel.ExpandSlack))
	phrases := v.joinings(ranks, pairs)
	if !t.layOutParts(phrases) {
		return nil, errPhraseLimit
	}
	for position, rank := range ranks[:v.Marks] {
		t.setPart(rank, MarkBit|uint32(position))
	}
	for i := range lists {
		for j, position := range lists[i].Positions {
			t.setToken(ranks[position], &lists[i], j)
		}
	}
	if t.Spans != nil {
		t.Spans = append(t.Spans, 0) // for the empty slot
	}
	return t, t.joinAll(phrases)
}

func (v *Vocabulary) readEverything() (lists []List, pairs []Pair, err error) {
	var tokensErr, pairsErr error
	parallel.Do(v.threads, func() { pairs, pairsErr = v.pairs() }, func() { lists, tokensErr = v.all() })
	return lists, pairs, cmp.Or(tokensErr, pairsErr)
}

var errPhraseLimit = method.Mark(method.ErrLimit, errors.New("the vocabulary passes a limit: a phrase is too long, or all are together"))

func (v *Vocabulary) newTable(entries int) *Table {
	t := &Table{arena: v.arena, textBytes: v.tokenBytes}
	t.Slots = arena.Dirty[kernel.Slot](v.arena, entries+1)
	t.Slots[entries] = kernel.Slot{}
	t.Long = arena.Dirty[byte](v.arena, kernel.ExpandSlack)[:0]
	if v.Marks > 0 {
		t.Spans = arena.Dirty[kernel.Span](v.arena, entries+1)[:entries]
	}
	return t
}

// A joining is a phrase and its halves, by their numbers in a table.
type joining struct{ phrase, left, right uint32 }

// joinings yields every phrase by rank. The ranks are by position.
func (v *Vocabulary) joinings(ranks []uint32, pairs []Pair) iter.Seq[joining] {
	return func(yield func(joining) bool) {
		for i, rank := range ranks[v.Marks+v.Tokens:] {
			if !yield(joining{rank, ranks[pairs[i][0]], ranks[pairs[i][1]]}) {
				return
			}
		}
	}
}

// layOutParts gives each entry its span, and reports whether the phrases are within the limits.
// The spans are in the order of the entries, so the parts of the common ones share a few lines of the cache.
func (t *Table) layOutParts(phrases iter.Seq[joining]) bool {
	if t.Spans == nil {
		return true
	}
	// At first a span is only a length.
	for i := range t.Spans {
		t.Spans[i] = 1
	}
	for j := range phrases {
		t.Spans[j.phrase] = t.Spans[j.left] + t.Spans[j.right]
		if t.Spans[j.phrase] > MaxEntryParts {
			return false
		}
	}
	total := 0
	for i, length := range t.Spans {
		t.Spans[i] = kernel.NewSpan(total, int(length))
		total += int(length)
	}
	if total > maxTotalParts {
		return false
	}
	t.Parts = arena.Dirty[uint32](t.arena, total+kernel.SpanSlack)[:total]
	return true
}

func (t *Table) setPart(entry, part uint32) { t.Spans[entry].In(t.Parts)[0] = part }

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

// joinAll makes the phrases, each of which comes after its halves.
func (t *Table) joinAll(phrases iter.Seq[joining]) error {
	for j := range phrases {
		if !t.join(j) {
			return errPhraseLimit
		}
	}
	return nil
}

// join reports whether the phrase is within the limits. If it is a list of parts, it has its span already.
func (t *Table) join(j joining) bool {
	if t.Spans == nil {
		return t.joinTexts(&t.Slots[j.phrase], &t.Slots[j.left], &t.Slots[j.right])
	}
	parts := t.Spans[j.phrase].In(t.Parts)
	n := copy(parts, t.Spans[j.left].In(t.Parts))
	copy(parts[n:], t.Spans[j.right].In(t.Parts))
	return true
}

// joinTexts reports whether the phrase is within the limits.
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
