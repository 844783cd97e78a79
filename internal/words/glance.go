package words

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/token"
)

// glanceAtRepeats returns the thousandths of the text that repeat something, and guesses whether copies, pieces and numbers will pay.
func glanceAtRepeats(a *arena.Arena, text []byte) (thousandths int, pay bool) {
	seen := (*[1 << 13]uint64)(arena.Make[uint64](a, 1<<13))
	var total, repeats, digits int
	for i := range repeatSamples {
		sample := method.Sample(text, i, repeatSamples, repeatSampleBytes)
		total += len(sample)
		repeats += countRepeats(seen, sample)
		for _, b := range sample {
			if b-'0' < 10 {
				digits++
			} else if b == '\\' {
				digits += escapeWeight
			}
		}
	}
	lines := method.Sample(text, 0, 1, lineSampleBytes)
	return 1000 * repeats / total, 1000*repeats > enoughRepeats*total || 1000*digits > enoughDigits*total ||
		1000*repeatedLineBytes(seen, lines) > enoughRepeats*len(lines)
}

// recurs notes sixteen bytes, and reports whether they are still known from before.
func recurs(seen *[1 << 13]uint64, first, second []byte) bool {
	const factor = 0x9e3779b97f4a7c15
	key := (binary.LittleEndian.Uint64(first)*factor + bits.ReverseBytes64(binary.LittleEndian.Uint64(second))) * factor
	entry := &seen[key>>(64-13)]
	known := *entry == key
	*entry = key
	return known
}

// countRepeats counts the places at which the next sixteen bytes were seen before.
func countRepeats(seen *[1 << 13]uint64, text []byte) (n int) {
	for at := 0; at+16 <= len(text); at++ {
		if recurs(seen, text[at:], text[at+8:]) {
			n++
		}
	}
	return n
}

// repeatedLineBytes knows a line by the bytes in its middle and at its end.
func repeatedLineBytes(seen *[1 << 13]uint64, text []byte) (n int) {
	for line := range bytes.Lines(text) {
		if len(line) >= shortestLine && recurs(seen, line[len(line)/2:], line[len(line)-8:]) {
			n += len(line)
		}
	}
	return n
}

// isDoubleByte is true of text that has no spaces and is not UTF-8, as in GBK, Big5, Shift JIS and EUC-JP.
func isDoubleByte(text []byte) bool {
	var total, invalid, high, spacedHigh int
	for piece := range method.Glances(text) {
		total += len(piece)
		for at, b := range piece {
			if b < utf8.RuneSelf {
				continue
			}
			high++
			if at > 0 && piece[at-1] == ' ' {
				spacedHigh++
			}
		}
		if high > 0 {
			invalid += len(piece) - len(bytes.ToValidUTF8(piece, nil))
		}
	}
	return invalid > total/strayShare && spacedHigh < high/spacedShare
}

// isMostlyNew is true of a long text whose words hardly recur, such as a list of hashes. A vocabulary
// would take long to make, and would only spell the text again. Numbers do not count.
func isMostlyNew(a *arena.Arena, text []byte, rules token.Rules) bool {
	if len(text) < shortestUnsuited {
		return false
	}
	splitter, table := token.NewSplitter(a, rules), token.NewTable(a, 1<<13)
	var ids []uint32
	for i := range newSamples {
		tokens := splitter.Split(method.Sample(text, i, newSamples, newSampleBytes))
		table.Number(tokens, nil, arena.Fit(a, &ids, len(tokens.Starts)))
	}
	newBytes := 0
	for id := range table.Len() {
		word, _ := table.Token(id)
		if slices.ContainsFunc(word, func(b byte) bool { return b-'0' >= 10 }) {
			newBytes += len(word) + 1
		}
	}
	return newBytes > newSamples*newSampleBytes*mostlyNewEighths/8
}
