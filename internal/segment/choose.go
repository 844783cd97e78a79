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
	// In a shorter text a vocabulary is mostly overhead, and there is nothing to gain from searching it packed.
	shortestWords = 512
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
	if binary >= 75 || binary >= 25 && e.Level == method.MinLevel {
		return e.fallback(text)
	}
	var asWords, other *Packed
	var wordsErr, otherErr error
	packWords := func() { asWords, wordsErr = e.pack(Words, text) }
	if len(text) < 2*samples*sampleBytes {
		// Samples would save little.
		parallel.Do(e.workers(), packWords, func() { other, otherErr = e.fallback(text) })
	} else {
		packWords()
		if wordsErr == nil && binary < 25 && e.clearlyBeatsZstd(asWords, text) {
			return asWords, nil
		}
		if errors.Is(wordsErr, method.ErrTooVaried) && e.Level > method.MinLevel && len(text) > TextBytes/4 {
			return nil, wordsErr // Halves may do.
		}
		other, otherErr = e.fallback(text)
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
	if len(text) <= deflate.MaxBytes {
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

// prefers lets words be a little larger, since only they can be searched
// packed. Level 1 asks for single words, and gets them at a higher price.
func (e *Encoder) prefers(asWords *Packed, otherBytes int64) bool {
	if asWords.size() >= asWords.Head.Text().Bytes {
		return false
	}
	if e.Level == method.MinLevel {
		return asWords.size() <= otherBytes+otherBytes/4
	}
	return asWords.size() <= otherBytes+max(otherBytes/100, 64)
}

// clearlyBeatsZstd packs samples with zstd, and compares each with the same blocks as words.
func (e *Encoder) clearlyBeatsZstd(asWords *Packed, text []byte) bool {
	head := &asWords.Head
	// Samples say little of a text that is nearly all repeats, on which zstd is quick anyway.
	if asWords.size() < int64(len(text)/100) {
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
			farRepeats = hasFarRepeats(text, int(head.Blocks[0].Text.Bytes))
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
	// Samples compress worse than the whole, so they must lose by a margin.
	estimate := zstdBytes.Load() * head.BlockBytes() / wordsBytes.Load()
	return !farRepeats && e.prefers(asWords, estimate*7/8)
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
