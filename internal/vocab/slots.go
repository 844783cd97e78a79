package vocab

import (
	"fmt"
	"slices"

	"github.com/mdz/mdz/internal/arena"
	"github.com/mdz/mdz/internal/kernel"
)

// Slots holds the text of every entry by rank, ready to be copied. One more
// slot, which is empty, stands for a codeword outside the vocabulary.
type Slots struct {
	arena *arena.Arena
	slots []kernel.Slot
	long  []byte
	total int
}

// Slots expands the phrases of a ranked vocabulary. It fails when they pass the limits.
func (v *Vocabulary) Slots() (*Slots, error) { return v.slots(nil) }

// SlotsFor is Slots for these ranks alone, which takes a third of the time for one block's.
func (v *Vocabulary) SlotsFor(ranks []uint32) (*Slots, error) {
	needed := arena.Make[byte](v.arena, v.Entries()+1)
	for _, rank := range ranks {
		needed[rank] = 1
	}
	for i, pair := range slices.Backward(v.phrases) {
		if needed[v.ranks[v.Tokens+i]] != 0 {
			needed[pair[0]], needed[pair[1]] = 1, 1
		}
	}
	return v.slots(needed)
}

func (v *Vocabulary) slots(needed []byte) (*Slots, error) {
	a := v.arena
	s := &Slots{arena: a, slots: arena.Dirty[kernel.Slot](a, v.Entries()+1), total: len(v.text)}
	s.slots[v.Entries()] = kernel.Slot{}
	s.long = arena.Dirty[byte](a, 12*v.Phrases+kernel.ExpandSlack)[:0]
	var flags byte
	for i, rank := range v.ranks[:v.Tokens] {
		if i == v.Unspaced {
			flags = kernel.StartsSpaced | kernel.EndsSpaced
		}
		if needed != nil && needed[rank] == 0 {
			continue
		}
		slot, text := &s.slots[rank], v.text[v.starts[i]:v.starts[i+1]]
		if len(text) <= kernel.SlotText {
			*slot = kernel.Slot(text[:len(slot)])
			slot[kernel.SlotText] = flags | byte(len(text))
		} else {
			copy(s.reserve(slot, len(text), flags), text)
		}
	}
	for i, rank := range v.ranks[v.Tokens:] {
		if needed != nil && needed[rank] == 0 {
			continue
		}
		left, right := &s.slots[v.phrases[i][0]], &s.slots[v.phrases[i][1]]
		if !s.join(&s.slots[rank], left, right) {
			return nil, fmt.Errorf("%w: a phrase of more than %d bytes, or more than %d bytes in all",
				ErrLimit, MaxEntryBytes, MaxTotalBytes)
		}
	}
	return s, nil
}

func (s *Slots) join(slot, left, right *kernel.Slot) bool {
	leftMeta, rightMeta := left[kernel.SlotText], right[kernel.SlotText]
	flags := leftMeta&kernel.StartsSpaced | rightMeta&kernel.EndsSpaced
	space := int(leftMeta << 1 & rightMeta >> 7)
	leftSize, rightSize := int(leftMeta&kernel.SlotText), int(rightMeta&kernel.SlotText)
	if size := leftSize + space + rightSize; size <= kernel.SlotText && leftSize != 0 && rightSize != 0 {
		var joined [2 * len(slot)]byte
		*(*kernel.Slot)(joined[:]) = *left
		joined[leftSize] = ' '
		*(*kernel.Slot)(joined[leftSize+space:]) = *right
		*slot = kernel.Slot(joined[:])
		slot[kernel.SlotText] = flags | byte(size)
		s.total += size
		return s.total <= MaxTotalBytes
	}
	leftText, rightText := left.Text(s.long), right.Text(s.long)
	size := len(leftText) + space + len(rightText)
	if s.total += size; size > MaxEntryBytes || s.total > MaxTotalBytes {
		return false
	}
	out := s.reserve(slot, size, flags)
	out[copy(out, leftText)] = ' '
	copy(out[size-len(rightText):], rightText)
	return true
}

// reserve points the slot at room for a long text.
func (s *Slots) reserve(slot *kernel.Slot, size int, flags byte) []byte {
	at := len(s.long)
	if need := at + size + kernel.ExpandSlack; need > cap(s.long) {
		s.long = append(arena.Dirty[byte](s.arena, min(4*need, MaxTotalBytes+kernel.ExpandSlack))[:0], s.long...)
	}
	slot.SetLong(at, size, flags)
	s.long = s.long[:at+size]
	return s.long[at:]
}

// Expand writes the text of ranks, none of which is above the number of entries. See kernel.Expand.
func (s *Slots) Expand(ranks []uint32, out []byte) int {
	return kernel.Expand(ranks, s.slots, s.long, out)
}
