package kernel

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// A draftTrial is some parts with copies among them, and what their marks and slots stand for.
type draftTrial struct {
	slots, markSlots []Slot
	long             []byte
	parts, marks     []uint32
	copies           []Copy
}

const (
	testMarkBit = 1 << 31
	// The first mark is that of every copy, and each other is that of the field before its index.
	testCopyMark = testMarkBit
)

func newDraftTrial(t *testing.T, r *rand.Rand) *draftTrial {
	d := &draftTrial{slots: fenced[Slot](t, 40), markSlots: fenced[Slot](t, 1+1024), long: fenced[byte](t, 300+ExpandSlack)}
	for i := range d.long {
		d.long[i] = byte(r.Uint32())
	}
	flags := func() byte { return byte(r.Uint32()) & (StartsSpaced | EndsSpaced) }
	for i := range d.slots {
		d.slots[i] = Slot(d.long[i:])
		d.slots[i][SlotText] = flags() | byte(1+r.IntN(1+r.IntN(SlotText)))
		if r.IntN(8) == 0 {
			d.slots[i].SetLong(r.IntN(46), 16+r.IntN(240), flags())
		}
	}
	d.markSlots[0] = HoleSlot(0, 0)
	for field := range d.markSlots[1:] {
		d.markSlots[1+field] = HoleSlot(field, flags())
	}
	d.parts = fenced[uint32](t, r.IntN(60))
	tokens := 0
	for i := range d.parts {
		d.parts[i] = [...]uint32{r.Uint32N(40), r.Uint32N(40), testMarkBit | (1 + r.Uint32N(1024)), testCopyMark}[r.IntN(3+min(i, 1))]
		if d.parts[i] != testCopyMark {
			tokens++
			continue
		}
		// Now and then a copy starts just before the first token.
		c := Copy{Length: 1 + r.Uint32N(1+r.Uint32N(150)), Distance: uint32(1 + r.IntN(1+r.IntN(tokens)))}
		if r.IntN(60) == 0 {
			c.Distance = uint32(tokens + 1)
		}
		d.marks = append(d.marks, uint32(i))
		d.copies = append(d.copies, c)
		tokens += int(c.Length)
	}
	d.marks = append(d.marks, uint32(len(d.parts)))
	return d
}

// tokens resolves the copies one token at a time, up to one that is invalid.
func (d *draftTrial) tokens() (tokens []uint32, ok bool) {
	copies := d.copies
	for _, part := range d.parts {
		if part != testCopyMark {
			tokens = append(tokens, part)
			continue
		}
		if int(copies[0].Distance) > len(tokens) {
			return tokens, false
		}
		for range copies[0].Length {
			tokens = append(tokens, tokens[len(tokens)-int(copies[0].Distance)])
		}
		copies = copies[1:]
	}
	return tokens, true
}

// text writes the tokens one at a time, with the slot that number gives for each field.
func (d *draftTrial) text(tokens []uint32, number func(field uint32) Slot) (text []byte) {
	var before byte
	for _, token := range tokens {
		var slot Slot
		if token < testMarkBit {
			slot = d.slots[token]
		} else {
			slot = number(token - testMarkBit - 1)
		}
		text = append(text, " "[:Spaces(before, slot.Flags())]...)
		text = append(text, slot.Text(d.long)...)
		before = slot.Flags()
	}
	return text
}

func (d *draftTrial) hole(field uint32) Slot { return d.markSlots[1+field] }

// number has a text and a length that depend on the field.
func (d *draftTrial) number(field uint32) Slot {
	slot := Slot(d.long[field%256:])
	slot[SlotText] = d.markSlots[1+field].Flags() | byte(1+field%SlotText)
	return slot
}

func (d *draftTrial) draft(t *testing.T, limit int) (Draft, bool) {
	ends, text := LiteralRoom(len(d.parts))
	literals := Draft{Text: fenced[byte](t, text), Ends: fenced[End](t, ends)}
	literals.SetLiterals(d.parts, d.slots, d.markSlots, d.long)
	draft := Draft{Text: fenced[byte](t, limit+DraftSlack)[:0], Ends: fenced[End](t, 1+limit+EndsSlack)[:1], Limit: limit}
	ok := draft.Replay(&literals, fencedCopy(t, d.marks), d.copies)
	return draft, ok
}

func TestADraftHasTheTextOfItsTokens(t *testing.T) {
	onEveryTier(t, func(r *rand.Rand) {
		for trial := range 15 {
			d := newDraftTrial(t, r)
			tokens, valid := d.tokens()
			whole := d.text(tokens, d.hole)
			limit := [...]int{len(whole), max(len(whole)-1, 0), r.IntN(len(whole) + 1)}[trial%3]
			draft, ok := d.draft(t, limit)
			if ok != (valid && limit == len(whole)) || len(draft.Text) > limit {
				t.Fatalf("trial %d: ok is %t with %d bytes of %d and a limit of %d", trial, ok, len(draft.Text), len(whole), limit)
			}
			if limit < len(whole) {
				tokens = tokens[:len(draft.Ends)-1]
			}
			if want := d.text(tokens, d.hole); !bytes.Equal(draft.Text, want) || len(draft.Ends) != 1+len(tokens) {
				t.Fatalf("trial %d: the draft has %d ends for %d tokens:\n got %q\nwant %q", trial, len(draft.Ends), len(tokens), draft.Text, want)
			}
			if got, want := d.filled(t, &draft, tokens), d.text(tokens, d.number); !bytes.Equal(got, want) {
				t.Fatalf("trial %d: with its numbers:\n got %q\nwant %q", trial, got, want)
			}
		}
	})
}

// filled fills the holes with as little room as is allowed, and in the draft's own memory.
func (d *draftTrial) filled(t *testing.T, draft *Draft, tokens []uint32) []byte {
	ends := fencedCopy(t, draft.Ends[1:])
	holes, fields := fenced[uint32](t, len(ends)+HolesSlack), fenced[uint32](t, len(ends))
	count := FindHoles(ends, fencedCopy(t, draft.Text), holes, fields)
	if count == 0 {
		return draft.Text
	}
	slots := fenced[Slot](t, count)
	for i := range slots {
		slots[i] = d.number(fields[i])
	}
	size := len(d.text(tokens, d.number))
	out := fenced[byte](t, size+2*SpliceSlack)
	text := out[size+SpliceSlack-len(draft.Text):][:len(draft.Text)]
	copy(text, draft.Text)
	n := Splice(out, text, 0, fencedCopy(t, holes[:count]), slots)
	return slices.Concat(out[:n], text[holes[count-1]:])
}
