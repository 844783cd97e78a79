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

// Prose seldom repeats more than a few words, and phrases take care of those. Other text
// repeats much that stood nearby, or is full of numbers. Both show in a few samples.
const (
	repeatSamples     = 8
	repeatSampleBytes = 16 << 10
	// The thresholds are thousandths of the text.
	enoughRepeats = 25
	enoughDigits  = 40
	// An escape counts as this many digits.
	escapeWeight = 8
	// Lines that recur further apart are looked for in one longer sample.
	lineSampleBytes = 512 << 10
	shortestLine    = 32
)

// isRepetitive guesses whether copies, pieces and numbers will pay.
func isRepetitive(a *arena.Arena, text []byte) bool {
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
	return 1000*repeats > enoughRepeats*total || 1000*digits > enoughDigits*total ||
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

// isMostlyDigits is true of a bare table of numbers, which is slow to pack and has little to copy.
func isMostlyDigits(text []byte) bool {
	var total, digits int
	for piece := range method.Glances(text) {
		total += len(piece)
		for _, b := range piece {
			if b-'0' < 10 {
				digits++
			}
		}
	}
	return 3*digits > 2*total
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
	return invalid > total/8 && spacedHigh < high/16
}

// isMostlyNew is true of a long text whose words hardly recur, such as a list of hashes. A vocabulary
// would take long to make, and would only spell the text again. Numbers do not count.
func isMostlyNew(a *arena.Arena, text []byte, rules token.Rules) bool {
	const samples, sampleBytes = 4, 32 << 10
	if len(text) < 16*samples*sampleBytes {
		return false
	}
	splitter, table := token.NewSplitter(a, rules), token.NewTable(a, 1<<13)
	var ids []uint32
	for i := range samples {
		tokens := splitter.Split(method.Sample(text, i, samples, sampleBytes))
		table.Number(tokens, nil, arena.Fit(a, &ids, len(tokens.Starts)))
	}
	newBytes := 0
	for id := range table.Len() {
		word, _ := table.Token(id)
		if slices.ContainsFunc(word, func(b byte) bool { return b-'0' >= 10 }) {
			newBytes += len(word) + 1
		}
	}
	return newBytes > samples*sampleBytes*7/8
}
