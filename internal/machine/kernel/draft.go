package kernel

import "encoding/binary"

// An End says where a token of a Draft ends. From the top it is a bit that is set
// for a mark, the last byte of the token's slot, and the offset after its text.
type End = uint32

const (
	endOffsetBits = 23
	// MostDraftBytes is the largest offset that an End holds, and masks it.
	MostDraftBytes = 1<<endOffsetBits - 1
	// EndsSlack is the room that the ends of a Draft need past their limit.
	EndsSlack = 64
	// DraftSlack is the same for its text.
	DraftSlack = 256

	// A field has a bit more than a byte, and these bits of a slot's last byte are free for the rest.
	fieldHighShift = 4
	fieldHighMask  = 3
)

// A Draft is the text of some tokens, with a hole of one byte for each mark. Copies count in tokens,
// and the ends turn those into bytes. So a copy is two moves, however many tokens it has.
type Draft struct {
	Text []byte
	// Ends starts with a zero, which is followed by the End of each token.
	Ends []End
	// Limit bounds the text, and is at most MostDraftBytes. A token is at least a byte, so it bounds the ends too.
	Limit int
}

// HoleSlot returns the slot for the mark of one of 1024 fields. The mark of a copy has that of any field without flags.
func HoleSlot(field int, flags byte) Slot {
	return Slot{0: byte(field), SlotText: flags | byte(field>>8)<<fieldHighShift | 1}
}

// spacesBetween is Spaces for ends.
func spacesBetween(left, right End) int { return int(left << 1 & right >> (endOffsetBits + 7) & 1) }

func offsetOf(end End) int { return int(end & MostDraftBytes) }

// LiteralRoom returns the capacity that SetLiterals needs for the ends and the text of so many parts.
func LiteralRoom(parts int) (ends, text int) { return 2 + parts + EndsSlack, 256*parts + DraftSlack }

// SetLiterals makes d the draft of some parts, which are too few to pass MostDraftBytes. A part with its top bit set is a mark,
// and its other bits index markSlots. Any other part indexes slots. No slot is empty, and long is as for Expand.
func (d *Draft) SetLiterals(parts []uint32, slots, markSlots []Slot, long []byte) {
	endsRoom, textRoom := LiteralRoom(len(parts))
	ends, text := d.Ends[:endsRoom], d.Text[:textRoom]
	// The zero after the last is what Replay finds in place of a literal, if the parts end with a copy.
	ends[0], ends[1+len(parts)] = 0, 0
	if len(parts) > 0 {
		expandEnds(parts, slots, markSlots, long, ends[1:], text)
	}
	d.Ends = ends[:1+len(parts)]
	d.Text = text[:offsetOf(ends[len(parts)])]
}

func expandEndsPortable(parts []uint32, slots, markSlots []Slot, long []byte, ends []End, text []byte) {
	const markBit = 1 << 31
	tables := [2][]Slot{slots, markSlots}
	n, opening := 0, 0
	for i, part := range parts {
		slot := item(tables[part/markBit], part%markBit)
		last := int(slot[SlotText])
		*item(text, n) = ' '
		n += opening & last >> 7
		opening = last << 1
		*sixteen(text, n) = *slot
		length := last & SlotText
		if length == 0 {
			length = int(slot[4])
			start := int(binary.LittleEndian.Uint32(slot[:]))
			for done := 0; done < length; done += 32 {
				move32(text, n+done, long, start+done)
			}
		}
		n += length
		*item(ends, i) = part&markBit | End(last)<<endOffsetBits | End(n)
	}
}

// Replay appends the literals, with what a copy repeats in place of each of the marks. Those are ascending indexes
// of the literals' parts. One more mark than there are copies says where the literals end. Replay stops before a
// copy that starts before the draft, and before what would pass its Limit. It is then not ok.
func (d *Draft) Replay(literals *Draft, marks []uint32, copies []Copy) (ok bool) {
	_, _ = d.Text[:d.Limit+DraftSlack], d.Ends[:1+d.Limit+EndsSlack]
	_ = literals.Ends[marks[len(copies)]]
	return replay(d, literals, marks, copies)
}

func replayPortable(d, literals *Draft, marks []uint32, copies []Copy) bool {
	next := 0
	for i, at := range marks[:len(copies)+1] {
		if int(at) > next && !d.move(literals, next, int(at)-next) {
			return false
		}
		if i == len(copies) {
			break
		}
		next = int(at) + 1
		from := len(d.Ends) - 1 - int(copies[i].Distance)
		if from < 0 {
			return false
		}
		// A copy that overlaps itself doubles what it can take from with each round.
		for left := int(copies[i].Length); left > 0; {
			n := min(left, len(d.Ends)-1-from)
			if !d.move(d, from, n) {
				return false
			}
			left -= n
		}
	}
	return true
}

// move appends n tokens of a source, which are not none, unless they would pass the limit.
// It moves more than most have at a time, since a branch on their length cannot be predicted.
func (d *Draft) move(source *Draft, from, n int) (ok bool) {
	before, first := *item(source.Ends, from), *item(source.Ends, from+1)
	start := offsetOf(before) + spacesBetween(before, first)
	size := offsetOf(*item(source.Ends, from+n)) - start
	count := len(d.Ends)
	at := len(d.Text) + spacesBetween(*item(d.Ends, count-1), first)
	if at+size > d.Limit {
		return false
	}

	text, sourceText := d.Text[:cap(d.Text)], source.Text[:cap(source.Text)]
	*item(text, len(d.Text)) = ' '
	d.Text = d.Text[:at+size]
	for done := 0; done < size; done += 128 {
		move64(text, at+done, sourceText, start+done)
		move64(text, at+done+64, sourceText, start+done+64)
	}

	ends, sourceEnds := d.Ends[:cap(d.Ends)], source.Ends[:cap(source.Ends)]
	d.Ends = d.Ends[:count+n]
	for done := 0; done < n; done += 16 {
		moveEnds(sixteen(ends, count+done), sixteen(sourceEnds, from+1+done), at-start)
	}
	return true
}

// moveEnds adds to two ends in one word. No offset overflows, so the first carries nothing into the second.
func moveEnds(out, in *[16]End, further int) {
	both := uint64(further) * (1<<32 + 1)
	add := func(first, second End) (End, End) {
		sum := (uint64(first) | uint64(second)<<32) + both
		return End(sum), End(sum >> 32)
	}
	out[0], out[1] = add(in[0], in[1])
	out[2], out[3] = add(in[2], in[3])
	out[4], out[5] = add(in[4], in[5])
	out[6], out[7] = add(in[6], in[7])
	out[8], out[9] = add(in[8], in[9])
	out[10], out[11] = add(in[10], in[11])
	out[12], out[13] = add(in[12], in[13])
	out[14], out[15] = add(in[14], in[15])
}
