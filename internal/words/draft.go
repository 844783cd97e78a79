package words

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/copies"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/vocab"
)

// draftAndFill writes the text of entries that may hold marks. Most tokens of such a text are in copies, which are
// quickest moved as bytes. But a copy repeats a field and not its number, and the numbers follow all the copies in
// the side stream. So a draft comes first, with a hole for each number, and then the holes are filled.
func (m *model) draftAndFill(s *scratch, table *vocab.Table, side sideDecoders, entries []uint32, sideBits, out []byte) (n int, ok bool) {
	limit := min(len(out)-method.Slack, kernel.MostDraftBytes)
	draft := kernel.Draft{Text: out[:0], Ends: arena.Fit(m.arena, &s.tokens, 1+limit+kernel.EndsSlack)[:1], Limit: limit}
	draft.Ends[0] = 0
	reader := side.copies.NewReader(sideBits)
	drafted := m.writeDraft(s, &draft, table, side.markSlots, entries, &reader)
	if m.fields == 0 {
		return len(draft.Text), drafted && isUsedUp(sideBits, reader.BitsRead())
	}
	numbers := side.numbers.NewReader(sideBits, reader.BitsRead(), m.arena, &s.recentValues)
	n, filled := m.numberBatch(s).fillHoles(&draft, &numbers, out)
	return n, drafted && filled && isUsedUp(sideBits, numbers.Place())
}

// markSlots returns what a draft has for each mark.
func (m *model) markSlots(numbers *number.Decoder) []kernel.Slot {
	slots := arena.Dirty[kernel.Slot](m.arena, m.firstField()+m.fields)
	for i := range slots {
		slots[i] = kernel.HoleSlot(0, 0)
		if field := i - m.firstField(); field >= 0 {
			slots[i] = kernel.HoleSlot(field, numbers.Fields()[field].Flags())
		}
	}
	return slots
}

// writeDraft stops, and is not ok, at an invalid copy or at the draft's limit.
func (m *model) writeDraft(s *scratch, draft *kernel.Draft, table *vocab.Table, markSlots []kernel.Slot, entries []uint32, reader *copies.Reader) (ok bool) {
	// A part gives at least a byte, so more than the limit need no room.
	mostParts := min(draft.Limit, batchEntries*vocab.MaxEntryParts)
	room := arena.Fit(m.arena, &s.parts, mostParts+kernel.SpanSlack)
	literalEnds, literalBytes := kernel.LiteralRoom(copies.BatchParts)
	arena.Fit(m.arena, &s.literals.Ends, literalEnds)
	arena.Fit(m.arena, &s.literals.Text, literalBytes)
	for batch := range slices.Chunk(entries, batchEntries) {
		n := kernel.Gather(batch, table.Spans, table.Parts, room)
		for parts := range slices.Chunk(room[:n], copies.BatchParts) {
			marks, found, read := reader.Read(parts)
			s.literals.SetLiterals(parts, table.Slots, markSlots, table.Long)
			if !draft.Replay(&s.literals, marks, found) || !read {
				return false
			}
		}
	}
	return true
}

// Holes are sought among this many tokens at a time, so that their numbers stay in the cache.
const batchTokens = 2048

// A numberBatch is room for the numbers of a little text.
type numberBatch struct {
	holes, fields []uint32
	slots         []kernel.Slot
}

func (m *model) numberBatch(s *scratch) *numberBatch {
	const room = max(batchTokens+kernel.HolesSlack, kernel.PasteHolesRoom)
	arena.Fit(m.arena, &s.numbers.holes, room)
	arena.Fit(m.arena, &s.numbers.fields, room)
	arena.Fit(m.arena, &s.numbers.slots, room)
	return &s.numbers
}

// fillHoles turns the draft at the start of out into the text. It stops, and is not ok, at an invalid number or at the limit.
func (b *numberBatch) fillHoles(draft *kernel.Draft, numbers *number.Reader, out []byte) (n int, ok bool) {
	limit := len(out) - method.Slack
	// From the end of out, the draft is read before the text reaches it, as long as that is within the limit.
	text := out[len(out)-kernel.SpliceSlack-len(draft.Text):][:len(draft.Text)]
	copy(text, draft.Text)
	from, ok := 0, true
	for ends := range slices.Chunk(draft.Ends[1:], batchTokens) {
		count := kernel.FindHoles(ends, text, b.holes, b.fields)
		if count == 0 {
			continue
		}
		holes, slots := b.holes[:count], b.slots[:count]
		to := int(holes[count-1])
		read := numbers.Read(b.fields[:count], slots)
		if read && ok && !growsWithin(slots, limit-n-len(text[from:])) {
			// The block is damaged, and the start of its text is still worth having.
			text = bytes.Clone(text[:len(text)+kernel.SpliceSlack])[:len(text)]
			ok = false
		}
		if !read || !ok && !growsWithin(slots, limit-n-(to-from)) {
			text = text[:holes[0]-1]
			ok = false
			break
		}
		n += kernel.Splice(out[n:], text, from, holes, slots)
		from = to
	}
	return n + copy(out[n:limit], text[from:]), ok
}

// growsWithin reports whether the numbers take at most so many bytes more than their holes.
func growsWithin(numbers []kernel.Slot, room int) bool {
	if len(numbers)*kernel.SlotText <= room {
		return true
	}
	for i := range numbers {
		room -= len(numbers[i].Text(nil)) - 1
	}
	return room >= 0
}
