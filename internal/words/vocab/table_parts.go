package vocab

import (
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
)

// PartsTable is Table without the texts and the empty slot. The part for each mark and token is the one given for its position.
func (v *Vocabulary) PartsTable(parts []uint32) (*Table, error) {
	pairs, err := v.pairs()
	if err != nil {
		return nil, err
	}
	o, _ := v.order() // The pairs needed it.
	ranks := o.ranks(v.arena)
	t := &Table{arena: v.arena, Spans: arena.Dirty[kernel.Span](v.arena, v.Entries())}
	phrases := v.joinings(ranks, pairs)
	if !t.layOutParts(phrases) {
		return nil, errPhraseLimit
	}
	for position, part := range parts {
		t.setPart(ranks[position], part)
	}
	return t, t.joinAll(phrases)
}
