package kernel

import "encoding/binary"

// The layout of slots.
const (
	// SlotText is the longest text that a slot holds itself.
	SlotText = 15
	// ExpandSlack is the room that Expand needs past the limit of its output,
	// and that the array of long texts needs past its last text.
	ExpandSlack = 320

	// StartsSpaced and EndsSpaced are a slot's flags. A space is implied
	// between an entry with the second and an entry with the first.
	StartsSpaced = 0x80
	EndsSpaced   = 0x40
)

// A Slot lets one fixed-size copy write a vocabulary entry. Its last byte holds
// the flags and the text's length. With a length of 0, bytes 0 to 3 are an
// offset in the array of long texts and byte 4 is the length.
type Slot [16]byte

// SetLong makes the slot refer to a long text.
func (s *Slot) SetLong(offset, length int, flags byte) {
	binary.LittleEndian.PutUint32(s[:], uint32(offset))
	s[4], s[SlotText] = byte(length), flags
}

// Text returns the slot's text. Its capacity runs to the end of the slot or of long.
func (s *Slot) Text(long []byte) []byte {
	if length := s[SlotText] & SlotText; length != 0 {
		return s[:length]
	}
	return long[binary.LittleEndian.Uint32(s[:]):][:s[4]]
}

// Flags returns the slot's spacing flags.
func (s *Slot) Flags() byte { return s[SlotText] & (StartsSpaced | EndsSpaced) }

// Spaces returns 1 if a space is implied between entries with these flags, and otherwise 0.
func Spaces(left, right byte) int { return int(left << 1 & right >> 7) }

// Expand writes the text of the ranks to out and returns its length. It stops
// early, with a larger result, once that passes len(out)-ExpandSlack. Every
// rank must index slots, and every long slot must lie within long.
func Expand(ranks []uint32, slots []Slot, long, out []byte) int {
	limit := len(out[ExpandSlack:])
	return expand(ranks, slots, long, out, limit)
}

func expandPortable(ranks []uint32, slots []Slot, long, out []byte, limit int) int {
	return expandRest(ranks, slots, long, out, limit, 0, 0)
}

// expandRest goes on after so many ranks have been read, and n bytes written.
// It leaves to expandShort as many entries as cannot pass the limit before their last.
func expandRest(ranks []uint32, slots []Slot, long, out []byte, limit, read, n int) int {
	var before byte
	if read > 0 {
		before = slots[ranks[read-1]].Flags()
	}
	fetched := read
	for read < len(ranks) && n <= limit {
		if read == fetched {
			fetched = min(len(ranks), read+touchedAtOnce)
			touch(slots, ranks[read:fetched])
		}
		safe := ranks[read:min(fetched, read+1+(limit-n)/len(Slot{}))]
		taken, end := expandShort(safe, slots, out, n, before)
		read, n = read+taken, end
		last := item(slots, ranks[read-1])
		before = last[SlotText]
		if before&SlotText == 0 {
			n += copy(out[n:], last.Text(long))
		}
	}
	return n
}

// This many slots stay in the nearest cache until they are written out.
const touchedAtOnce = 128

// touch brings slots into the cache, as Go has no prefetch. Its loop is so short that many misses overlap.
// In line, its result would be unused and its loads dropped.
//
//go:noinline
func touch(slots []Slot, ranks []uint32) (sum uint32) {
	first := func(rank uint32) uint32 { return binary.LittleEndian.Uint32(item(slots, rank)[:]) }
	for i := 0; i < len(ranks)-7; i += 8 {
		next := eight(ranks, i)
		sum += first(next[0]) + first(next[1]) + first(next[2]) + first(next[3])
		sum += first(next[4]) + first(next[5]) + first(next[6]) + first(next[7])
	}
	return sum
}

// expandShort writes from out[n] on, after an entry with the flags in before. It stops after
// the space before a long text. A space is always written, and n moves past it only if it is implied.
func expandShort(ranks []uint32, slots []Slot, out []byte, n int, before byte) (read, end int) {
	opening := int(before) << 1
	for i, rank := range ranks {
		slot := item(slots, rank)
		last := int(slot[SlotText])
		*item(out, n) = ' '
		n += opening & last >> 7
		opening = last << 1
		*sixteen(out, n) = *slot
		last &= SlotText
		if last == 0 {
			return i + 1, n
		}
		n += last
	}
	return len(ranks), n
}
