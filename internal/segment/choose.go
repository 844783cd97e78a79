package segment

import (
	"bytes"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
)

const (
	// Samples are spread evenly over the segment.
	samples     = 6
	sampleBytes = 96 << 10
	glanceBytes = 2 << 10
)

// best packs text by the method that suits it.
//
// A glance at samples rules out data that is not text. Text is packed as
// words, and zstd is run on all of it only if its samples came close.
func (e *Encoder) best(text []byte) (*Packed, error) {
	kind := glance(text)
	if kind == notText {
		return e.fallback(text)
	}
	var words, other *Packed
	var wordsErr, otherErr error
	var estimate int64
	if len(text) < 2*samples*sampleBytes {
		// Samples would save little.
		parallel.Do(e.workers(),
			func() { words, wordsErr = e.words(text, kind == doubleByteText, func() {}) },
			func() { other, otherErr = e.fallback(text) })
	} else if otherErr = e.prepareZstd(0); otherErr == nil {
		words, wordsErr = e.words(text, kind == doubleByteText, func() { estimate = e.estimateZstd(text) })
		// Samples compress worse than the whole, so they must lose by a margin.
		if wordsErr == nil && e.prefers(words, estimate*4/5) {
			return words, nil
		}
		other, otherErr = e.fallback(text)
	}
	// In a code of its choice, words fail only by being too many.
	if otherErr != nil || wordsErr != nil || !e.prefers(words, other.size()) {
		return other, otherErr
	}
	return words, nil
}

// prefers lets words be a little larger, since only they can be searched
// packed. Level 1 asks for single words, and gets them at a higher price.
func (e *Encoder) prefers(words *Packed, otherBytes int64) bool {
	if words.size() >= words.Head.Text().Bytes {
		return false
	}
	if e.Level == MinLevel {
		return words.size() <= otherBytes+otherBytes/4
	}
	return words.size() <= otherBytes+max(otherBytes/100, 64)
}

// estimateZstd returns 0 for a text with long repeats, of which samples say little.
func (e *Encoder) estimateZstd(text []byte) int64 {
	if hasLongRepeats(text) {
		return 0
	}
	var packed int64
	out := arena.Dirty[byte](&e.arena, e.zstd[0].MaxEncodedSize(sampleBytes))
	for i := range samples {
		packed += int64(len(e.zstd[0].EncodeAll(sample(text, i, samples, sampleBytes), out[:0])))
	}
	return packed * int64(len(text)) / (samples * sampleBytes)
}

func hasLongRepeats(text []byte) bool {
	const probes, probeBytes, reach = 12, 48, 512 << 10
	found := 0
	for i := range probes {
		at, _ := parallel.Share(len(text)-reach, i, probes)
		if bytes.Contains(text[at+probeBytes:at+reach], text[at:at+probeBytes]) {
			found++
		}
	}
	return found >= probes/4
}

func sample(text []byte, i, n, size int) []byte {
	from, to := parallel.Share(len(text), i, n)
	from += max(0, (to-from-size)/2)
	return text[from:min(to, from+size)]
}

type dataKind int

const (
	plainText dataKind = iota
	// doubleByteText has no spaces and is not UTF-8, as in GBK, Big5, Shift JIS and EUC-JP.
	doubleByteText
	notText
)

func glance(text []byte) dataKind {
	const glances = 16
	var total, base64, controls, invalid, high, spacedHigh int
	for i := range glances {
		piece := sample(text, i, glances, glanceBytes)
		total += len(piece)
		for at, b := range piece {
			switch {
			case b < '\b' || b > '\r' && b < ' ' && b != '\x1b':
				controls++
			case b|0x20-'a' < 26 || b-'0' < 10 || b == '+' || b == '/':
				base64++
			case b >= utf8.RuneSelf:
				high++
				if at > 0 && piece[at-1] == ' ' {
					spacedHigh++
				}
			}
		}
		if high > 0 {
			invalid += len(piece) - len(bytes.ToValidUTF8(piece, nil))
		}
	}
	switch {
	case controls > total/32 || base64 > total-total/25:
		return notText
	case invalid > total/8 && spacedHigh < high/16:
		return doubleByteText
	default:
		return plainText
	}
}
