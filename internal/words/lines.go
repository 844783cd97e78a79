package words

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/vocab"
)

// With more hits than this in a block, it is as quick to unpack it all.
const mostHits = 4

// reaches is how many entries on each side of a hit are tried: enough for a line, and at last for a paragraph.
var reaches = [...]int{16, 64, 400}

// A window is a run of a block's entries, with the first and the last hit in it. All four index the entries.
type window struct{ from, firstHit, lastHit, to int }

// linesWith writes the lines of a block that have any of the ranks, and perhaps some between them. It decodes only as
// much of the vocabulary as those need, which is little beside what a block does. The model has no marks.
func (m *model) linesWith(ranks []uint32, worker int, packed, out []byte) (lines []byte, ok bool) {
	b, sized := m.parts(packed)
	if !sized || len(b.codewords) == 0 || len(b.side) > 0 {
		return nil, false
	}
	entries, decoded := m.decoder.Ranks(b.codewords, len(out)-method.Slack, &m.scratch[worker].Scratch)
	hits := firstHits(entries, ranks)
	if !decoded || len(hits) > mostHits {
		return nil, false
	}
	for _, reach := range reaches {
		if lines, ok := m.expandWindows(windowsAround(hits, reach, len(entries)), entries, out); ok {
			return lines, true
		}
	}
	return nil, false
}

// firstHits returns the indexes of the entries that have one of the ranks. It stops once they are too many.
func firstHits(entries, ranks []uint32) (hits []int) {
	for _, rank := range ranks {
		for from := 0; len(hits) <= mostHits; {
			at := slices.Index(entries[from:], rank)
			if at < 0 {
				break
			}
			hits = append(hits, from+at)
			from += at + 1
		}
	}
	slices.Sort(hits)
	return hits
}

// windowsAround joins windows that would overlap, so that no line is in two.
func windowsAround(hits []int, reach, entries int) (windows []window) {
	for _, hit := range hits {
		w := window{max(hit-reach, 0), hit, hit, min(hit+1+reach, entries)}
		if last := len(windows) - 1; last >= 0 && windows[last].to > w.from {
			windows[last].lastHit = w.lastHit
			windows[last].to = w.to
		} else {
			windows = append(windows, w)
		}
	}
	return windows
}

// expandWindows writes the lines of each window's hits. It is not ok if one goes past its window.
func (m *model) expandWindows(windows []window, entries []uint32, out []byte) (lines []byte, ok bool) {
	var near []uint32
	for _, w := range windows {
		near = append(near, entries[w.from:w.to]...)
	}
	table, err := m.tableFor(near)
	if err != nil {
		return nil, false
	}
	n := 0
	for _, w := range windows {
		text, ok := w.lines(table, near[:w.to-w.from], len(entries), out[n:])
		if !ok {
			return nil, false
		}
		n += copy(out[n:], text)
		near = near[w.to-w.from:]
	}
	return out[:n], true
}

// lines takes the window's entries as their numbers in the table, and uses out as room.
func (w window) lines(table *vocab.Table, numbers []uint32, blockEntries int, out []byte) (text []byte, ok bool) {
	textOf := func(i int) []byte { return table.Slots[numbers[i]].Text(table.Long) }
	// A hit may be a phrase that spans a line end, so the ends are looked for outside the hits.
	left := w.firstHit - w.from - 1
	for left >= 0 && bytes.IndexByte(textOf(left), '\n') < 0 {
		left--
	}
	right := w.lastHit - w.from + 1
	for right < len(numbers) && bytes.IndexByte(textOf(right), '\n') < 0 {
		right++
	}
	if left < 0 && w.from > 0 || right == len(numbers) && w.to < blockEntries {
		return nil, false
	}

	end := kernel.Expand(numbers[max(left, 0):min(right+1, len(numbers))], table.Slots, table.Long, out)
	if end > len(out)-method.Slack {
		return nil, false
	}
	start := 0
	if left >= 0 {
		start = bytes.LastIndexByte(textOf(left), '\n') + 1
	}
	if right < len(numbers) {
		end -= len(textOf(right)) - bytes.IndexByte(textOf(right), '\n') - 1
	}
	return out[start:end], true
}
