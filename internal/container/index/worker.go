package index

import (
	"math"
	"math/bits"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method/literal"
)

const (
	// A chunk and its masks stay in the fastest cache.
	chunkBytes = 8 << 10
	// Chunks overlap by the most text that a gram can stand for, and a character more.
	chunkOverlap = 8*3 + 4
	// In a text that is mostly binary or in another encoding, a group with more stray bytes is not indexed.
	fewStrays = 16 << 10
)

// A worker indexes one group at a time.
type worker struct {
	// The set of long grams gathers those of all the worker's groups. It is nil if they are not wanted.
	sets [kinds]kernel.GramSet
	// longGrams keeps that set's memory.
	longGrams kernel.GramSet
	scanner   scanner
	spelling  [chunkBytes]byte
}

func newWorker() *worker {
	w := new(worker)
	for k := range groupKinds {
		w.sets[k] = kernel.NewGramSet(k.keyBits())
	}
	return w
}

// gatherLongGrams starts an empty set of them.
func (w *worker) gatherLongGrams() {
	if w.longGrams == nil {
		w.longGrams = kernel.NewGramSet(longKeyBits)
	} else {
		clear(w.longGrams)
	}
	w.sets[longGram] = w.longGrams
}

// strayLimit says when to give up on a group of the text. Spelling stray bytes is slow and of little use. But a group
// that is not indexed passes every search, so the odd binary file in a tar file of text is worth that time.
func (w *worker) strayLimit(text []byte) int {
	const samples, sampleBytes = 32, 256
	strays := 0
	for i := range samples {
		sample := text[len(text)/samples*i:]
		_, n := spell(w.spelling[:], sample[:min(len(sample), sampleBytes)])
		strays += n
	}
	if strays > samples*sampleBytes/8 {
		return fewStrays
	}
	return math.MaxInt
}

// collect fills the sets with the keys of text, and counts its stray bytes, some of them twice. It gives up past maxStrays.
func (w *worker) collect(text []byte, maxStrays int) (strays int) {
	for _, set := range w.sets[:groupKinds] {
		clear(set)
	}
	for len(text) > chunkBytes && strays <= maxStrays {
		end := literal.CharacterStart(text, chunkBytes)
		strays += w.collectChunk(text[:end])
		text = text[literal.CharacterStart(text, end-chunkOverlap):]
	}
	if strays <= maxStrays {
		strays += w.collectChunk(text)
	}
	return strays
}

func (w *worker) collectChunk(chunk []byte) (strays int) {
	s := &w.scanner
	s.load(chunk)
	if !s.isASCII() {
		var size int
		size, strays = spell(w.spelling[:], chunk)
		s.load(w.spelling[:size])
	}
	s.findGrams()
	for k := range kinds {
		if w.sets[k] != nil {
			w.sets[k].Add(s.text, s.starts(k), gramBytes[k])
		}
	}
	return strays
}

func countKeys(set kernel.GramSet) (keys int) {
	for _, word := range set {
		keys += bits.OnesCount64(word)
	}
	return keys
}

// shapeFilters fits a group's filters to the collected keys, within mostBytes of each page.
func (w *worker) shapeFilters(mostBytes, pages int) (filters [groupKinds]filter) {
	var keys [groupKinds]int
	for k := range groupKinds {
		keys[k] = countKeys(w.sets[k])
	}
	hasWhole := w.sets[longGram] != nil
	if hasWhole {
		// Leave room for the segment's filter. Other groups share many of this one's words, and few of its numbers.
		reserve := (keys[wordGram] + 4*keys[numberGram]) / (8 * pages)
		mostBytes -= min(reserve, mostBytes/2)
	}
	for k, stripeBytes := range shareOut(keys, mostBytes, pages, hasWhole) {
		filters[k] = shapeFilter(keys[k], stripeBytes, pages)
	}
	return filters
}

// recordGroup returns the pages that an index of this group alone would have, without their checksums. It reuses buffer.
func (w *worker) recordGroup(filters [groupKinds]filter, group, pageBits int, buffer []byte) []byte {
	pageBytes := 0
	for k := range filters {
		filters[k].salt = uint32(group)
		filters[k].offset = pageBytes
		pageBytes += filters[k].stripeBytes
	}
	pages := resize(buffer, pageBytes<<pageBits)
	clear(pages)
	for k := range groupKinds {
		w.record(&filters[k], k, pages, pageBits)
	}
	return pages
}

// record enters the collected keys of one kind in a filter.
func (w *worker) record(f *filter, k kind, pages []byte, pageBits int) {
	// A few keys at a time stay in the cache.
	const step = 256
	for at := 0; at < len(w.sets[k]) && f.keptLots > 0; at += step {
		keys := w.scanner.list(w.sets[k][at:at+step], 64*at)
		f.record(keys, pages, uint(k.keyBits()-pageBits), len(pages)>>pageBits)
	}
}
