package phrase

import "github.com/mdz/mdz/internal/arena"

// dissolve writes out again, as their halves, the phrases that no longer pay.
func (t *Text) dissolve(p *prices) {
	dropped := t.unprofitable(p)
	t.rewrite(func(w *worker, i int) {
		block := t.Blocks[i]
		joined := arena.Fit(t.arena, &w.scratch, len(block))
		copy(joined, block)
		block = block[:0]
		for _, symbol := range joined {
			if dropped[symbol] {
				block = t.appendHalves(block, symbol, dropped)
			} else {
				block = append(block, symbol)
			}
		}
		t.Blocks[i] = block
	})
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
	for symbol := t.symbols() - 1; symbol >= t.tokens; symbol-- {
		left, right := t.Phrases[symbol-t.tokens][0], t.Phrases[symbol-t.tokens][1]
		uses := t.Counts[symbol]
		apart := int64(uses) * (p.use(t.Counts[left]+uses/2) + p.use(t.Counts[right]+uses/2))
		if needed[symbol] || uses > 0 && apart > p.entry(uses)+phraseBits*bit {
			needed[left], needed[right] = true, true
			continue
		}
		dropped[symbol], t.Counts[symbol] = true, 0
		t.Counts[left] += uses
		t.Counts[right] += uses
	}
	return dropped
}
