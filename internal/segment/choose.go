package segment

import (
	"bytes"
	"errors"
	"sync/atomic"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/fallback/deflate"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
)

const (
	// Samples are spread evenly over the segment. Each is whole blocks, of at least sampleBytes.
	samples     = 4
	sampleBytes = 128 << 10
	// A shorter text is packed both ways, since samples would save little.
	shortestSampled = 2 * samples * sampleBytes
	// In a shorter text a vocabulary is mostly overhead, and there is nothing to gain from searching it packed.
	shortestWords = 512

	// Words may be larger than the fallback by allowedPercent, or by allowedBytes up to mostAllowedPercent.
	// That is also what one more byte costs where they come to be preferred.
	allowedPercent, mostAllowedPercent = 1, 3
	allowedBytes                       = 64
	// Level 1 asks for single words. It pays a percent more for each textPerPercent, as searching comes to matter.
	singleWordsPercent = 25
	textPerPercent     = 512 << 10

	// From mostlyBinary percent on, words are not tried. From partlyBinary on, samples cannot show that they win.
	mostlyBinary, partlyBinary = 75, 25
	// Samples compress worse than the whole, so zstd's count only this many eighths.
	sampleEighths = 7
	// Deflate is slow, and takes at least this many eighths of what zstd does.
	deflateEighths = 7
	// Samples say little of a text that packs to less than one part in this many, on which zstd is quick anyway.
	allRepeatsParts = 100
)

// best packs text by the method that suits it.
//
// A glance at samples rules out data that is not text. Text is packed as
// words, and zstd is run on all of it only if its samples came close.
func (e *Encoder) best(text []byte) (*Packed, error) {
	if len(text) < shortestWords {
		return e.fallback(text)
	}
	// Level 1 has no copies, which a mixture needs as much as binary data does.
	binary := binaryPercent(text)
	if binary >= mostlyBinary || binary >= partlyBinary && e.Level == method.MinLevel {
		other, err := e.fallback(text)
		return e.orDeflate(other, text), err
	}
	var asWords, other *Packed
	var wordsErr, otherErr error
	packWords := func() { asWords, wordsErr = e.packWords(text) }
	if len(text) < shortestSampled {
		parallel.Do(e.workers(), packWords, func() { other, otherErr = e.fallback(text) })
	} else {
		packWords()
		if wordsErr == nil && binary < partlyBinary && e.clearlyBeatsZstd(asWords, text) {
			return asWords, nil
		}
		if errors.Is(wordsErr, method.ErrTooVaried) && e.Level > method.MinLevel && len(text) > TextBytes/4 {
			return nil, wordsErr // Halves may do.
		}
		other, otherErr = e.fallback(text)
	}
	if otherErr == nil && (wordsErr != nil || !e.prefers(asWords, other.size()*deflateEighths/8)) {
		other = e.orDeflate(other, text)
	}
	// In a code of its choice, words fail only by not suiting the text.
	if otherErr != nil || wordsErr != nil || !e.prefers(asWords, other.size()) {
		return other, otherErr
	}
	return asWords, nil
}

// fallback packs text without a vocabulary, or stores it if that saves nothing.
func (e *Encoder) fallback(text []byte) (*Packed, error) {
	number := Zstd
	if len(text) <= deflate.WindowBytes {
		number = Deflate
	}
	p, err := e.pack(number, text)
	if err != nil {
		return nil, err
	}
	storedBytes := len(text) + container.BlockMarkBytes*len(p.Head.Blocks)
	if p.Head.BlockBytes() < int64(storedBytes) {
		return p, nil
	}
	return e.pack(Stored, text)
}

// orDeflate returns what the fallback packed, unless the text is only a few of deflate's windows and that does better.
func (e *Encoder) orDeflate(other *Packed, text []byte) *Packed {
	if other != nil && other.Head.Method == Zstd && len(text) <= deflate.MaxBytes {
		if p, err := e.pack(Deflate, text); err == nil && p.size() < other.size() {
			return p
		}
	}
	return other
}

// prefers lets words be a little larger, since only they can be searched packed.
func (e *Encoder) prefers(asWords *Packed, otherBytes int64) bool {
	textBytes := asWords.Head.Text().Bytes
	allowed := max(otherBytes*allowedPercent/100, min(allowedBytes, otherBytes*mostAllowedPercent/100))
	if e.Level == method.MinLevel {
		allowed = otherBytes * min(mostAllowedPercent+textBytes/textPerPercent, singleWordsPercent) / 100
	}
	return asWords.size() < textBytes && asWords.size() <= otherBytes+allowed
}

// clearlyBeatsZstd packs samples with zstd, and compares each with the same blocks as words.
func (e *Encoder) clearlyBeatsZstd(asWords *Packed, text []byte) bool {
	head := &asWords.Head
	if asWords.size() < int64(len(text)/allRepeatsParts) {
		return false
	}
	var wordsBytes, zstdBytes atomic.Int64
	var farRepeats bool
	taken := samples
	if head.Blocks[0].Text.Bytes > 2*sampleBytes {
		taken /= 2
	}
	parallel.For(e.workers(), 1+taken, func(_, task int) {
		if task == 0 {
			// A close call has already weighed copies against phrases, which reach across the segment.
			farRepeats = asWords.precedent.again == nil && hasFarRepeats(text, int(head.Blocks[0].Text.Bytes))
			return
		}
		i := task - 1
		start := int64(len(text)) * int64(2*i+1) / int64(2*taken)
		first, last := &head.Blocks[head.BlockAt(start)], &head.Blocks[head.BlockAt(start+sampleBytes/2)]
		sample := text[first.Before.Bytes : last.Before.Bytes+last.Text.Bytes]
		wordsBytes.Add(last.End() - first.Offset)

		job := method.Job{Level: method.DefaultLevel, Workers: 1, Arena: &e.arena}
		packing, _ := methods[Zstd].Pack(sample, job) // It cannot fail.
		for i := range packing.Texts {
			zstdBytes.Add(int64(len(packing.Block(0, i))))
		}
	})
	estimate := zstdBytes.Load() * head.BlockBytes() / wordsBytes.Load()
	return !farRepeats && e.prefers(asWords, estimate*sampleEighths/8)
}

// hasFarRepeats reports whether much of the text recurs, but only beyond the length of a block.
func hasFarRepeats(text []byte, blockBytes int) bool {
	const probes, probeBytes, reach = 8, 48, 1 << 20
	found := 0
	for i := 0; i < probes && i-found <= probes*5/8; i++ {
		at, _ := parallel.Share(len(text)-reach, i, probes)
		if bytes.Index(text[at+probeBytes:at+reach], text[at:at+probeBytes]) > blockBytes {
			found++
		}
	}
	return found >= probes*3/8
}

// binaryPercent guesses how much of the text is binary or base64.
func binaryPercent(text []byte) int {
	glances, others := 0, 0
	for piece := range method.Glances(text) {
		glances++
		if method.LooksBinary(piece) || looksLikeBase64(piece) {
			others++
		}
	}
	return 100 * others / glances
}

func looksLikeBase64(sample []byte) bool {
	others := 0
	for _, b := range sample {
		if b|0x20-'a' >= 26 && b-'0' >= 10 && b != '+' && b != '/' {
			others++
		}
	}
	return others < len(sample)/25
}
