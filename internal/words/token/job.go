package token

import (
	"sync/atomic"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
)

// Slack is the spare capacity of each block's numbers, which lets vector loops read past the last.
const Slack = 16

// Limits bound a vocabulary.
type Limits struct {
	Tokens    int
	LongBytes int
}

// PassedBy reports whether the table is larger than the limits allow.
func (l Limits) PassedBy(t *Table) bool { return t.Len() > l.Tokens || t.LongBytes() > l.LongBytes }

// A Job describes the numbering of the tokens of a segment's blocks.
type Job struct {
	Arena   *arena.Arena
	Threads int
	Limits  Limits
	Rules   Rules
	// Reserved is how many of the first numbers are left to tokens that have no text.
	Reserved int
	// Claim, if set, picks the parts of a block that become reserved tokens. Calls of one worker do not overlap.
	Claim func(worker, block int, survey Survey) []Claim
}

// Run returns the vocabulary and each block's token numbers, or false when the
// vocabulary passes the limits. The result does not depend on the thread count.
func (j Job) Run(blocks [][]byte) (*Table, [][]uint32, bool) {
	// Each worker takes a run of blocks, and has a table of its own.
	tables := make([]*Table, min(j.Threads, len(blocks)))
	symbols := make([][]uint32, len(blocks))
	var tooMany atomic.Bool
	parallel.For(j.Threads, len(tables), func(worker, part int) {
		from, to := parallel.Share(len(blocks), part, len(tables))
		table := NewTable(j.Arena, min(len(blocks)*len(blocks[0])/16, 1<<16))
		table.Reserve(j.Reserved)
		tables[part] = table
		splitter := NewSplitter(j.Arena, j.Rules)
		for i := from; i < to && !tooMany.Load(); i++ {
			survey := splitter.Survey(blocks[i])
			var claims []Claim
			if j.Claim != nil {
				claims = j.Claim(worker, i, survey)
			}
			tokens := splitter.Tokens(survey, claims)
			symbols[i] = arena.Dirty[uint32](j.Arena, len(tokens.Starts)+Slack)[:len(tokens.Starts)]
			table.Number(tokens, claims, symbols[i])
			if j.Limits.PassedBy(table) {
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
		renumber := j.merge(all, tables[part])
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

// merge adds the tokens of part to all, and returns their numbers there.
func (j Job) merge(all, part *Table) []uint32 {
	renumber := arena.Dirty[uint32](j.Arena, part.Len())
	for id := range j.Reserved {
		renumber[id] = uint32(id)
	}
	const batch = 64
	for first := j.Reserved; first < len(renumber); first += batch {
		end := min(first+batch, len(renumber))
		all.fetch(part.Keys[1+first : 1+end])
		for id := first; id < end; id++ {
			renumber[id] = all.Add(part.Token(id))
		}
	}
	return renumber
}
