package phrase

import "github.com/mdz/mdz/internal/machine/arena"

// dissolve writes out again, as their halves, the phrases that no longer pay. It leaves the workers' own counts stale.
func (t *Text) dissolve(p *prices) {
	dropped := t.unprofitable(p)
	t.eachWorker(func(w *worker) {
		for i := w.from; i < w.to; i++ {
			// The block grows back into the room that it had as tokens, so it is read from a copy.
			rest := arena.Fit(t.arena, &w.scratch, len(t.Blocks[i]))
			copy(rest, t.Blocks[i])
			block := t.Blocks[i][:0]
			for n := leadingKept(rest, dropped); n < len(rest); n = leadingKept(rest, dropped) {
				block = append(block, rest[:n]...)
				block = t.appendHalves(block, rest[n], dropped)
				rest = rest[n+1:]
			}
			t.Blocks[i] = append(block, rest...)
		}
	})
}

func leadingKept(symbols []uint32, dropped []bool) int {
	for i, symbol := range symbols {
		if dropped[symbol] {
			return i
		}
	}
	return len(symbols)
}

func (t *Text) appendHalves(out []uint32, symbol uint32, dropped []bool) []uint32 {
	for _, half := range t.Phrases[int(symbol)-t.tokens] {
		if dropped[half] {
			out = t.appendHalves(out, half, dropped)
		} else {
			out = append(out, half)
		}
	}
	return out
}

// unprofitable marks the phrases that cost more than they save, and moves
// their counts to their halves. A half of a phrase that stays is stored anyway, and stays.
func (t *Text) unprofitable(p *prices) []bool {
	dropped, needed := make([]bool, t.symbols()), make([]bool, t.symbols())
	// From the last phrase back, each has its final count by the time it is judged.
	for symbol := t.symbols() - 1; symbol >= t.tokens; symbol-- {
		left, right := t.Phrases[symbol-t.tokens][0], t.Phrases[symbol-t.tokens][1]
		uses := t.Counts[symbol]
		apart := int64(uses) * (p.use(t.Counts[left]+uses/2) + p.use(t.Counts[right]+uses/2))
		if needed[symbol] || uses > 0 && apart > p.entry(uses)+phraseBits*bit {
			needed[left], needed[right] = true, true
			continue
		}
		dropped[symbol] = true
		t.Counts[symbol] = 0
		t.Counts[left] += uses
		t.Counts[right] += uses
	}
	return dropped
}
