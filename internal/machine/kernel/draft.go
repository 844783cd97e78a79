package kernel

// An End says where a token of a Draft ends. From the top it is a bit that is set
// for a mark, the last byte of the token's slot, and the offset after its text.
type End = uint32

const (
	endOffsetBits = 23
	// MostDraftBytes is the largest offset that an End holds, and masks it.
	MostDraftBytes = 1<<endOffsetBits - 1
	// The ends and the text of a Draft need this much room past their limits.
	EndsSlack  = 64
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
	ends = ends[:len(parts)]
	n := 0
	var before byte
	for i, part := range parts {
		slot := &tables[part/markBit][part%markBit]
		flags := slot[SlotText]
		text[n] = ' '
		n += Spaces(before, flags)
		before = flags
		if length := int(flags & SlotText); length != 0 {
			*(*Slot)(text[n : n+len(slot)]) = *slot
			n += length
		} else {
			n += copy(text[n:], slot.Text(long))
		}
		ends[i] = part&markBit | End(flags)<<endOffsetBits | End(n)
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
func (d *Draft) move(source *Draft, from, n int) (ok bool) {
	const endsAtOnce, bytesAtOnce = 8, 32
	ends := source.Ends[from:cap(source.Ends)]
	start := offsetOf(ends[0]) + spacesBetween(ends[0], ends[1])
	size := offsetOf(ends[n]) - start
	at := len(d.Text) + spacesBetween(d.Ends[len(d.Ends)-1], ends[1])
	if at+size > d.Limit {
		return false
	}

	text := d.Text[:cap(d.Text)]
	text[len(d.Text)] = ' '
	if size <= bytesAtOnce {
		*(*[bytesAtOnce]byte)(text[at:]) = [bytesAtOnce]byte(source.Text[start : start+bytesAtOnce])
	} else {
		copy(text[at:], source.Text[start:start+size])
	}
	d.Text = d.Text[:at+size]

	further := End(at - start)
	added := d.Ends[len(d.Ends):cap(d.Ends)]
	for i := 0; i < n; i += endsAtOnce {
		in, out := (*[endsAtOnce]End)(ends[1+i:1+i+endsAtOnce]), (*[endsAtOnce]End)(added[i:i+endsAtOnce])
		out[0], out[1], out[2], out[3] = in[0]+further, in[1]+further, in[2]+further, in[3]+further
		out[4], out[5], out[6], out[7] = in[4]+further, in[5]+further, in[6]+further, in[7]+further
	}
	d.Ends = d.Ends[:len(d.Ends)+n]
	return true
}
