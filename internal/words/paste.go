package words

import (
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
)

// readClips returns nil unless the segment has numbers and no copies, and its entries are short enough.
func (m *model) readClips() (*kernel.Clips, error) {
	if m.fields == 0 || m.uses.has(usesCopies) {
		return nil, nil
	}
	side, err := m.side()
	if err != nil {
		return nil, err
	}
	return m.vocabulary.Clips(side.markSlots)
}

// pasteClips writes the text of a block without copies. Its numbers start the
// side stream, so each little stretch of it is drafted and filled in at once.
func (m *model) pasteClips(s *scratch, clips *kernel.Clips, entries []uint32, sideBits, out []byte) (n int, ok bool) {
	side, _ := m.side() // The clips needed it.
	numbers := side.numbers.NewReader(sideBits, 0, m.arena, &s.recentValues)
	b := m.numberBatch(s)
	draft := arena.Fit(m.arena, &s.literals.Text, kernel.PasteTextRoom)
	limit := len(out) - method.Slack
	var before byte
	for len(entries) > 0 {
		taken, size, count := clips.Paste(entries, before, draft, b.holes, b.fields)
		before = clips.Index[entries[taken-1]].Flags()
		entries = entries[taken:]
		holes, slots := b.holes[:count], b.slots[:count]
		if !numbers.Read(b.fields[:count], slots) || !growsWithin(slots, limit-n-size) {
			return n, false
		}
		from := 0
		if count > 0 {
			n += kernel.Splice(out[n:], draft, 0, holes, slots)
			from = int(holes[count-1])
		}
		n += copy(out[n:], draft[from:size])
	}
	return n, isUsedUp(sideBits, numbers.Place())
}
