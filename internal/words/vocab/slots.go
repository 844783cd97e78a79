package vocab

import (
	"fmt"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/segment/method"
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
func (v *Vocabulary) Slots() (*Slots, error) {
	s := v.newSlots(v.Entries())
	for i, rank := range v.ranks[:v.Tokens] {
		s.setToken(&s.slots[rank], v.Token(i), i >= v.Unspaced)
	}
	for i, rank := range v.ranks[v.Tokens:] {
		if !s.join(&s.slots[rank], &s.slots[v.phrases[i][0]], &s.slots[v.phrases[i][1]]) {
			return nil, phraseLimitError()
		}
	}
	return s, nil
}

// SlotsFor is Slots for these ranks alone, which is much quicker for one
// block's. It changes the ranks to the numbers that they have in the result.
func (v *Vocabulary) SlotsFor(ranks []uint32) (*Slots, error) {
	// Numbers start at 1, so that 0 says an entry is not needed.
	numbers, count := arena.Make[uint32](v.arena, v.Entries()+1), uint32(0)
	number := func(rank uint32) uint32 {
		if numbers[rank] == 0 {
			count++
			numbers[rank] = count
		}
		return numbers[rank]
	}
	for i, rank := range ranks {
		ranks[i] = number(rank)
	}
	for i, pair := range slices.Backward(v.phrases) {
		if numbers[v.ranks[v.Tokens+i]] != 0 {
			number(pair[0])
			number(pair[1])
		}
	}

	s := v.newSlots(int(count))
	s.slots[numbers[v.Entries()]] = kernel.Slot{}
	for i, rank := range v.ranks {
		if n := numbers[rank]; n != 0 && i < v.Tokens {
			s.setToken(&s.slots[n], v.Token(i), i >= v.Unspaced)
		} else if n != 0 {
			if pair := v.phrases[i-v.Tokens]; !s.join(&s.slots[n], &s.slots[numbers[pair[0]]], &s.slots[numbers[pair[1]]]) {
				return nil, phraseLimitError()
			}
		}
	}
	return s, nil
}

func phraseLimitError() error {
	return fmt.Errorf("%w: a phrase of more than %d bytes, or more than %d bytes in all", method.ErrLimit, MaxEntryBytes, MaxTotalBytes)
}

func (v *Vocabulary) newSlots(n int) *Slots {
	s := &Slots{arena: v.arena, slots: arena.Dirty[kernel.Slot](v.arena, n+1), total: len(v.text)}
	s.slots[n], s.long = kernel.Slot{}, arena.Dirty[byte](v.arena, 6*n+kernel.ExpandSlack)[:0]
	return s
}

// setToken takes a text with a slot's worth of capacity.
func (s *Slots) setToken(slot *kernel.Slot, text []byte, spaced bool) {
	var flags byte
	if spaced {
		flags = kernel.StartsSpaced | kernel.EndsSpaced
	}
	if len(text) > kernel.SlotText {
		copy(s.reserve(slot, len(text), flags), text)
		return
	}
	*slot = kernel.Slot(text[:len(slot)])
	slot[kernel.SlotText] = flags | byte(len(text))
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
