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

// Entries are taken this many at a time, so that their parts stay in the cache.
const batchEntries = 1024

// scratch is one worker's memory.
type scratch struct {
	codeword.Scratch
	// tokens has a number for each token of a block: its slot, or its end in a draft.
	parts, tokens []uint32
	side          []byte
	recentValues  []uint64
	// literals is the draft of one batch, before its copies or its numbers are put in.
	literals kernel.Draft
	numbers  numberBatch
}

// padSide copies a side stream to where the kernels have room to read past the end of one that is too short.
func (m *model) padSide(s *scratch, side []byte) []byte {
	padded := arena.Fit(m.arena, &s.side, len(side)+max(copies.SideSlack, number.SideSlack))
	clear(padded[copy(padded, side):])
	return padded[:len(side)]
}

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
	n, ok, err := m.expand(&m.scratch[worker], entries, b.side, out)
	if err != nil {
		return nil, err
	}
	if !sized || !decoded || !ok || n > limit {
		return out[:n], method.ErrBlock
	}
	return out[:n], nil
}

// Below this many bytes of text for each codeword, copies are so short that it is quicker to write them token by token.
// Source code has about 15, and most logs have 50 and more. Only a draft has a place for numbers.
const draftFrom = 48

// expand writes the text of a block's entries in the way that suits it. It is not ok if the block is damaged.
func (m *model) expand(s *scratch, entries []uint32, sideBits, out []byte) (n int, ok bool, err error) {
	if m.expectsMany.Load() {
		clips, err := m.clips()
		if err != nil {
			return 0, false, err
		}
		if clips != nil {
			n, ok = m.pasteClips(s, clips, entries, m.padSide(s, sideBits), out)
			return n, ok, nil
		}
	}
	table, err := m.tableFor(entries)
	if err != nil {
		return 0, false, err
	}
	if m.vocabulary.Marks == 0 {
		return kernel.Expand(entries, table.Slots, table.Long, out), len(sideBits) == 0, nil
	}
	side, err := m.side()
	if err != nil {
		return 0, false, err
	}
	sideBits = m.padSide(s, sideBits)
	if limit := len(out) - method.Slack; m.fields == 0 && limit < draftFrom*len(entries) {
		tokens, ok := m.tokensOf(s, table, side.copies, entries, sideBits, limit)
		return kernel.Expand(tokens, table.Slots, table.Long, out), ok, nil
	}
	n, ok = m.draftAndFill(s, table, side, entries, sideBits, out)
	return n, ok, nil
}

func isUsedUp(stream []byte, bitsRead uint) bool {
	r := entropy.NewReader(stream)
	r.Skip(bitsRead)
	return r.Done()
}

// tokensOf returns at most limit tokens. It is not ok if there are more, a copy is invalid, or the side stream has anything else.
func (m *model) tokensOf(s *scratch, table *vocab.Table, d *copies.Decoder, entries []uint32, side []byte, limit int) (tokens []uint32, ok bool) {
	tokens = arena.Fit(m.arena, &s.tokens, limit+copies.Slack)
	resolver := d.NewResolver(side, tokens)
	// A part gives at least one token, so more than the limit need no room.
	parts := arena.Fit(m.arena, &s.parts, min(limit, batchEntries*vocab.MaxEntryParts)+kernel.SpanSlack+copies.Slack)
	for batch := range slices.Chunk(entries, batchEntries) {
		n := kernel.Gather(batch, table.Spans, table.Parts, parts[:len(parts)-copies.Slack])
		if !resolver.Resolve(parts[:n]) {
			return resolver.Tokens(), false
		}
	}
	return resolver.Tokens(), isUsedUp(side, resolver.BitsRead())
}
