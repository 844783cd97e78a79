package token

import (
	"sync/atomic"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
)

// Limits bound a vocabulary.
type Limits struct {
	Tokens    int
	LongBytes int
}

// PassedBy reports whether the table is larger than the limits allow.
func (l Limits) PassedBy(t *Table) bool { return t.Len() > l.Tokens || t.LongBytes() > l.LongBytes }

// A Job describes the numbering of the tokens of a segment's blocks.
type Job struct {
	Arena      *arena.Arena
	Threads    int
	Limits     Limits
	DoubleByte bool
}

// Run returns the vocabulary and each block's token numbers, or false when the
// vocabulary passes the limits. The result does not depend on the thread count.
func (j Job) Run(blocks [][]byte) (*Table, [][]uint32, bool) {
	tables := make([]*Table, min(j.Threads, len(blocks)))
	symbols := make([][]uint32, len(blocks))
	var tooMany atomic.Bool
	parallel.For(j.Threads, len(tables), func(_, part int) {
		from, to := parallel.Share(len(blocks), part, len(tables))
		tables[part] = NewTable(j.Arena, min(len(blocks)*len(blocks[0])/16, 1<<16))
		s := &Splitter{Arena: j.Arena, DoubleByte: j.DoubleByte}
		for i := from; i < to && !tooMany.Load(); i++ {
			symbols[i] = arena.Dirty[uint32](j.Arena, s.Split(blocks[i]))
			tables[part].Number(s, symbols[i])
			if j.Limits.PassedBy(tables[part]) {
				tooMany.Store(true)
			}
		}
	})
	if tooMany.Load() {
		return nil, nil, false
	}

	// Merging in order keeps the numbers in order of first appearance.
	all := tables[0]
	for part := 1; part < len(tables); part++ {
		renumber := arena.Dirty[uint32](j.Arena, tables[part].Len())
		for id := range renumber {
			renumber[id] = all.Add(tables[part].Token(id))
		}
		if j.Limits.PassedBy(all) {
			return nil, nil, false
		}
		from, to := parallel.Share(len(blocks), part, len(tables))
		parallel.For(j.Threads, to-from, func(_, i int) {
			block := symbols[from+i]
			for at, id := range block {
				block[at] = renumber[id]
			}
		})
	}
	return all, symbols, true
}
