package words

import (
	"encoding/binary"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/copies"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/vocab"
)

// Entries and tokens are taken this many at a time, so that their parts and their numbers stay in the cache.
const (
	batchEntries = 512
	batchTokens  = 1024
)

// scratch is one worker's memory.
type scratch struct {
	codeword.Scratch
	parts, tokens, places []uint32
	side                  []byte
	recentValues          []uint64
}

// spareSlots returns the number of slots that the workers need for numbers.
func (m *model) spareSlots() int { return min(m.fields, 1) * batchTokens * len(m.scratch) }

// A block is the two parts of packed bytes. One without codewords is the fallback's.
type block struct{ codewords, side []byte }

func (m *model) parts(packed []byte) (b block, ok bool) {
	if !m.uses.hasSizes() {
		return block{codewords: packed}, true
	}
	size, n := binary.Uvarint(packed)
	if n <= 0 || size > uint64(len(packed)-n) || size == 0 && m.binary == nil {
		// Whatever codewords there are may still be read.
		return block{codewords: packed}, false
	}
	return block{packed[n:][:size], packed[n:][size:]}, true
}

func (m *model) Unpack(worker int, packed, out []byte) ([]byte, error) {
	b, sized := m.parts(packed)
	if len(b.codewords) == 0 && m.binary != nil {
		return m.binary.Unpack(worker, b.side, out)
	}
	limit := len(out) - method.Slack
	entries, decoded := m.decoder.Ranks(b.codewords, limit, &m.scratch[worker].Scratch)
	table, err := m.tableFor(entries)
	if err != nil {
		return nil, err
	}
	var n int
	var ok bool
	if m.vocabulary.Marks == 0 {
		n = kernel.Expand(entries, table.Slots, table.Long, out)
		ok = len(b.side) == 0
	} else {
		side, err := m.side()
		if err != nil {
			return nil, err
		}
		n, ok = m.expandMarked(worker, table, side, entries, b.side, out)
	}
	if !sized || !decoded || !ok || n > limit {
		return out[:n], method.ErrBlock
	}
	return out[:n], nil
}

// expandMarked writes the text of entries that may hold marks: entries become parts, parts become
// tokens once the copies are resolved, and tokens become text. Every token is at least a byte, so
// the size of the text bounds each stage.
func (m *model) expandMarked(worker int, table *vocab.Table, side sideDecoders, entries []uint32, sideBits, out []byte) (n int, ok bool) {
	s := &m.scratch[worker]
	limit := len(out) - method.Slack
	// The kernels may read past the end of a side stream that is too short, so they get a copy with room after it.
	padded := arena.Fit(m.arena, &s.side, len(sideBits)+max(copies.SideSlack, number.SideSlack))
	clear(padded[copy(padded, sideBits):])
	sideBits = padded[:len(sideBits)]
	tokens, bitsRead, ok := m.tokensOf(s, table, side.copies, entries, sideBits, limit)
	if m.fields == 0 {
		return kernel.Expand(tokens, table.Slots, table.Long, out), ok && isUsedUp(sideBits, bitsRead)
	}

	numbers := side.numbers.NewReader(sideBits, bitsRead, m.arena, &s.recentValues)
	arena.Fit(m.arena, &s.places, 2*batchTokens+kernel.SelectSlack)
	firstSlot := len(table.Slots) - (worker+1)*batchTokens
	var flagsBefore byte
	for batch := range slices.Chunk(tokens, batchTokens) {
		if !m.readNumbers(s, &numbers, batch, table.Slots, firstSlot) {
			return n, false
		}
		out[n] = ' '
		n += kernel.Spaces(flagsBefore, table.Slots[batch[0]].Flags())
		if n > limit {
			return n, false
		}
		n += kernel.Expand(batch, table.Slots, table.Long, out[n:])
		if n > limit {
			return n, false
		}
		flagsBefore = table.Slots[batch[len(batch)-1]].Flags()
	}
	return n, ok && isUsedUp(sideBits, numbers.Place())
}

func isUsedUp(stream []byte, bitsRead uint) bool {
	r := entropy.NewReader(stream)
	r.Skip(bitsRead)
	return r.Done()
}

// tokensOf returns at most limit tokens, and is not ok if there are more or a copy is invalid.
func (m *model) tokensOf(s *scratch, table *vocab.Table, d *copies.Decoder, entries []uint32, side []byte, limit int) (tokens []uint32, bitsRead uint, ok bool) {
	tokens = arena.Fit(m.arena, &s.tokens, limit+kernel.SpanSlack)
	if d == nil {
		n := kernel.Gather(entries, table.Spans, table.Parts, tokens)
		return tokens[:min(n, limit)], 0, n <= limit
	}
	resolver := d.NewResolver(side, tokens[:limit+copies.Slack])
	// A part gives at least one token, so more than the limit need no room.
	parts := arena.Fit(m.arena, &s.parts, min(limit, batchEntries*vocab.MaxEntryParts)+kernel.SpanSlack+copies.Slack)
	for batch := range slices.Chunk(entries, batchEntries) {
		n := kernel.Gather(batch, table.Spans, table.Parts, parts[:len(parts)-copies.Slack])
		if !resolver.Resolve(parts[:n]) {
			return resolver.Tokens(), 0, false
		}
	}
	return resolver.Tokens(), resolver.BitsRead(), true
}

// readNumbers gives each number of the batch a slot, from the first on, and puts that in place of its mark.
func (m *model) readNumbers(s *scratch, numbers *number.Reader, batch []uint32, slots []kernel.Slot, first int) bool {
	firstMark := vocab.MarkBit | uint32(m.firstField())
	places, fields := s.places[:batchTokens+kernel.SelectSlack], s.places[batchTokens+kernel.SelectSlack:]
	count := kernel.Select(batch, 0, places)
	for i, place := range places[:count] {
		fields[i] = batch[place] - firstMark
		batch[place] = uint32(first + i)
	}
	return numbers.Read(fields[:count], slots[first:])
}
