package segment

import (
	"bytes"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/fallback/deflate"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment/method"
)

const (
	// Samples are spread evenly over the segment.
	samples     = 6
	sampleBytes = 96 << 10
	// In a shorter text a vocabulary is mostly overhead, and there is nothing to gain from searching it packed.
	shortestWords = 512
)

// best packs text by the method that suits it.
//
// A glance at samples rules out data that is not text. Text is packed as
// words, and zstd is run on all of it only if its samples came close.
func (e *Encoder) best(text []byte) (*Packed, error) {
	if len(text) < shortestWords || !isText(text) {
		return e.fallback(text)
	}
	var asWords, other *Packed
	var wordsErr, otherErr error
	packWords := func() { asWords, wordsErr = e.pack(Words, text) }
	if len(text) < 2*samples*sampleBytes {
		// Samples would save little.
		parallel.Do(e.workers(), packWords, func() { other, otherErr = e.fallback(text) })
	} else {
		var estimate int64
		parallel.Do(e.workers(), packWords, func() { estimate = e.estimateZstd(text) })
		// Samples compress worse than the whole, so they must lose by a margin.
		if wordsErr == nil && e.prefers(asWords, estimate*4/5) {
			return asWords, nil
		}
		other, otherErr = e.fallback(text)
	}
	// In a code of its choice, words fail only by being too many.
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

// estimateZstd returns 0 where samples say little, as for a text with long repeats.
func (e *Encoder) estimateZstd(text []byte) int64 {
	if hasLongRepeats(text) {
		return 0
	}
	job := method.Job{Level: e.zstdLevel(), Workers: 1, Arena: &e.arena}
	var packed int64
	for i := range samples {
		packing, err := methods[Zstd].Pack(method.Sample(text, i, samples, sampleBytes), job)
		if err != nil {
			return 0
		}
		packed += int64(len(packing.Block(0, 0)))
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

// isText is false for binary data and for base64.
func isText(text []byte) bool {
	var total, base64, controls int
	for piece := range method.Glances(text) {
		total += len(piece)
		for _, b := range piece {
			switch {
			case b < '\b' || b > '\r' && b < ' ' && b != '\x1b':
				controls++
			case b|0x20-'a' < 26 || b-'0' < 10 || b == '+' || b == '/':
				base64++
			}
		}
	}
	return controls <= total/32 && base64 <= total-total/25
}
