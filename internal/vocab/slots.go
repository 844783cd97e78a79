package vocab

import (
	"encoding/binary"
	"fmt"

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

// Slots expands the phrases. It fails when they pass the limits.
func (v *Vocabulary) Slots(a *arena.Arena) (*Slots, error) {
	s := &Slots{arena: a, slots: arena.Dirty[kernel.Slot](a, v.Entries()+1), total: len(v.text)}
	s.slots[v.Entries()] = kernel.Slot{}
	s.long = arena.Dirty[byte](a, 4*v.Phrases+kernel.ExpandSlack)[:0]
	var flags byte
	for i, rank := range v.ranks[:v.Tokens] {
		if i == v.Unspaced {
			flags = kernel.StartsSpaced | kernel.EndsSpaced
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
		// Shifting whole words avoids the stall of loading what was just stored in pieces.
		low, high := halves(left)
		tailLow, tailHigh := halves(right)
		if space != 0 {
			tailLow, tailHigh = tailLow<<8|' ', tailHigh<<8|tailLow>>56
		}
		shift := uint(8*leftSize) % 64
		keep := uint64(1)<<shift - 1
		if leftSize < 8 {
			low, high = low&keep|tailLow<<shift, tailHigh<<shift|tailLow>>(-shift%64)
		} else {
			high = high&keep | tailLow<<shift
		}
		binary.LittleEndian.PutUint64(slot[:], low)
		binary.LittleEndian.PutUint64(slot[8:], high<<8>>8|uint64(flags|byte(size))<<56)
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

func halves(slot *kernel.Slot) (low, high uint64) {
	return binary.LittleEndian.Uint64(slot[:]), binary.LittleEndian.Uint64(slot[8:])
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
