package words

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/vocab"
)

const (
	// Finding the line around a hit takes about as long as unpacking entriesPerHit entries.
	entriesPerHit = 512
	// Entries are decoded lineEntries at a time, which is about a line of prose.
	lineEntries = 16
)

// linesAround finds the lines that have one of a few ranks, in a model without marks. Tags would take all of
// the vocabulary, which for prose is most of the work. This decodes only the entries of those lines.
func (m *model) linesAround(wanted []uint32) linesFunc {
	return func(worker int, packed, out []byte, runs []method.Run) ([]method.Run, bool) {
		ranks, side, ok := m.ranksOf(worker, packed, len(out)-method.Slack)
		hits := indexesOf(wanted, ranks)
		if !ok || len(side) > 0 || len(hits) > max(len(ranks)/entriesPerHit, 1) {
			return runs, false
		}
		b := surroundings{model: m, ranks: ranks}
		b.loadAround(hits)
		written := 0
		for len(hits) > 0 {
			// A hit may be a phrase that spans a line end, so the ends are looked for outside the hits.
			left, right := b.leftOf(hits[0]), hits[0]
			for ; len(hits) > 0 && hits[0] <= right; hits = hits[1:] {
				if hits[0] == right {
					right = b.rightOf(right)
				}
			}
			n, ok := b.write(left, right, out[written:])
			if !ok {
				return runs, false
			}
			written += n
		}
		if written > 0 {
			runs = append(runs, method.Run{Bytes: written})
		}
		return runs, true
	}
}

// indexesOf returns, in order, the indexes of the ranks that are wanted.
func indexesOf(wanted, ranks []uint32) (hits []int) {
	const batchRanks = 1024
	var found [batchRanks + kernel.PickSlack]uint32
	for from := 0; from < len(ranks); from += batchRanks {
		batch := ranks[from:min(from+batchRanks, len(ranks))]
		for _, rank := range wanted {
			for _, i := range found[:kernel.Pick(batch, ^uint32(0), rank, found[:])] {
				hits = append(hits, from+int(i))
			}
		}
	}
	slices.Sort(hits)
	return hits
}

// surroundings gives the text around some of a block's entries.
type surroundings struct {
	*model
	ranks []uint32
}

// load returns a table with those entries from one up to another that lie within the block, and their numbers in it.
func (b *surroundings) load(from, to int) (table *vocab.Table, numbers []uint32, err error) {
	numbers = slices.Clone(b.ranks[max(from, 0):min(to, len(b.ranks))])
	table, err = b.tableFor(numbers)
	return table, numbers, err
}

// loadAround asks at once for what most lines need, since each request for new entries takes a pass over the vocabulary.
func (b *surroundings) loadAround(hits []int) {
	var near []uint32
	for _, hit := range hits {
		near = append(near, b.ranks[max(hit-lineEntries, 0):min(hit+1+lineEntries, len(b.ranks))]...)
	}
	_, _ = b.tableFor(near) // Its error comes again.
}

// leftOf returns the last entry with a newline before an index, or -1.
func (b *surroundings) leftOf(at int) int {
	for at > 0 {
		table, numbers, err := b.load(at-lineEntries, at)
		for _, number := range slices.Backward(numbers) {
			if at--; err != nil || hasNewline(table, number) {
				return at
			}
		}
	}
	return -1
}

// rightOf returns the first entry with a newline after an index, or the number of entries.
func (b *surroundings) rightOf(at int) int {
	for at++; at < len(b.ranks); {
		table, numbers, err := b.load(at, at+lineEntries)
		for _, number := range numbers {
			if err != nil || hasNewline(table, number) {
				return at
			}
			at++
		}
	}
	return at
}

func hasNewline(table *vocab.Table, number uint32) bool {
	return bytes.IndexByte(table.Slots[number].Text(table.Long), '\n') >= 0
}

// write writes the text from after the last newline of one entry up to the last newline of another.
func (b *surroundings) write(left, right int, out []byte) (n int, ok bool) {
	table, numbers, err := b.load(left, right+1)
	if err != nil {
		return 0, false
	}
	n = kernel.Expand(numbers, table.Slots, table.Long, out)
	start := 0
	if left >= 0 {
		start = bytes.LastIndexByte(table.Slots[numbers[0]].Text(table.Long), '\n') + 1
	}
	end := bytes.LastIndexByte(out[:n], '\n') + 1
	return copy(out, out[start:end]), n <= len(out)-method.Slack
}
