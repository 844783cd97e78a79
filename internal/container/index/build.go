package index

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/machine/parallel"
)

const (
	usualGroupBytes = 1 << 20
	// A shorter text is searched as fast as an index is read, and could afford little but the header.
	minTextBytes = 32 << 10
	// An index takes at most one byte for this many of text, with framingBytes set aside for its section.
	textPerByte  = 100
	framingBytes = 64
	// There is a page for about this much text, so that a page is at most a few kilobytes.
	textPerPage = 256 << 10

	// With fewer groups, a filter of the whole segment would tell little more than theirs do.
	minGroupsForWhole = 8
	wholeBitsPerKey   = 5
)

// A Builder builds indexes, one at a time, and keeps its memory between them. The zero Builder is ready.
type Builder struct {
	// GroupBytes, if it is not 0, replaces the size of a group and lifts the bound on the
	// index's size, so that tests can cross many boundaries in a short text.
	GroupBytes int
	// CompanionBytes is what else is stored about the groups, which counts against the bound on the index's size.
	CompanionBytes int

	workers []*worker
	// stripes holds the whole segment's part of all the pages, and then each group's.
	stripes [1 + maxGroups][]byte
}

// Build returns the index of a text whose blocks have the given sizes, or nil if the text
// is too short to have one. The result does not depend on the number of threads.
func (b *Builder) Build(text []byte, blockBytes []int, textSum uint32, threads int) []byte {
	texts := b.Groups(text, blockBytes)
	if texts == nil {
		return nil
	}
	x := &Index{
		TextSum:    textSum,
		MayBeUTF16: StartsMark(text[0]),
		Groups:     make([]Group, len(texts)),
		pageBits:   min(bits.Len(uint((len(text)-1)/textPerPage)), maxPageBits),
	}
	pages := 1 << x.pageBits
	stripesPerPage := (len(text)/textPerByte-framingBytes-b.CompanionBytes-headerBytes(len(texts)))/pages - sumBytes
	if b.GroupBytes != 0 {
		stripesPerPage = min(len(text)/pages, maxPageBytes)
	}

	hasWhole := len(texts) >= minGroupsForWhole
	workers := b.readyWorkers(min(threads, len(texts)))
	for _, w := range workers {
		w.sets[longGram] = nil
		if hasWhole {
			w.gatherLongGrams()
		}
	}
	maxStrays := workers[0].strayLimit(text)
	parallel.For(len(workers), len(texts), func(worker, g int) {
		w := workers[worker]
		group := &x.Groups[g]
		strays := w.collect(texts[g], maxStrays)
		*group = measure(texts[g]) // only now, when the text is in the cache
		group.NotUTF8 = strays > 0
		b.stripes[1+g] = b.stripes[1+g][:0]
		if strays > maxStrays {
			return
		}
		share := int(int64(stripesPerPage) * group.Bytes / int64(len(text)))
		group.filters = w.shapeFilters(share, pages)
		b.stripes[1+g] = w.recordGroup(group.filters, g, x.pageBits, b.stripes[1+g])
	})
	b.stripes[0] = b.stripes[0][:0]
	if hasWhole {
		x.placeStripes()
		b.recordWhole(x, workers, stripesPerPage-x.pageBytes)
	}
	x.placeStripes()
	return x.assemble(b.stripes[:1+len(texts)])
}

// Groups returns the text of each group that Build would make.
func (b *Builder) Groups(text []byte, blockBytes []int) [][]byte {
	if len(text) < minTextBytes && b.GroupBytes == 0 {
		return nil
	}
	return cutGroups(text, blockBytes, cmp.Or(b.GroupBytes, usualGroupBytes))
}

func (b *Builder) readyWorkers(n int) []*worker {
	for len(b.workers) < n {
		b.workers = append(b.workers, newWorker())
	}
	return b.workers[:n]
}

// recordWhole makes the filter of the long grams that the workers have gathered, within mostBytes of each page.
func (b *Builder) recordWhole(x *Index, workers []*worker, mostBytes int) {
	first := workers[0]
	all := first.sets[longGram]
	for _, w := range workers[1:] {
		for i, word := range w.sets[longGram] {
			all[i] |= word
		}
	}
	pages := 1 << x.pageBits
	keys := countKeys(all)
	x.whole = shapeFilter(keys, min(wholeBitsPerKey*keys/(8*pages)+1, mostBytes), pages)
	b.stripes[0] = resize(b.stripes[0], x.whole.stripeBytes*pages)
	clear(b.stripes[0])
	first.record(&x.whole, longGram, b.stripes[0], x.pageBits)
}

// StartsMark reports whether a UTF-16 byte-order mark can start with b.
func StartsMark(b byte) bool { return b == 0xfe || b == 0xff }

// cutGroups ends a group only at a line end, so that no match lies across two. It leaves no
// short group at the end, which could not afford a stripe.
func cutGroups(text []byte, blockBytes []int, groupBytes int) (texts [][]byte) {
	size := 0
	for _, next := range blockBytes {
		isFull := size >= groupBytes/4 && size+next > groupBytes
		if isFull && size > 0 && text[size-1] == '\n' && len(text)-size >= groupBytes/4 && len(texts) < maxGroups-1 {
			texts = append(texts, text[:size])
			text = text[size:]
			size = 0
		}
		size += next
	}
	return append(texts, text)
}

func measure(text []byte) Group {
	return Group{
		Bytes:    int64(len(text)),
		Newlines: int64(bytes.Count(text, []byte{'\n'})),
		Open:     text[len(text)-1] != '\n',
		HasNUL:   bytes.IndexByte(text, 0) >= 0,
		escapes:  escapesIn(text),
	}
}

// assemble writes the header, and deals the stripes out to the pages.
func (x *Index) assemble(stripes [][]byte) []byte {
	pages := 1 << x.pageBits
	out := x.appendHeader(make([]byte, 0, x.pageOffset(pages)))
	x.headerSum = kernel.CRC32C(0, out)
	out = binary.LittleEndian.AppendUint32(out, x.headerSum)
	for page := range pages {
		start := len(out)
		for _, group := range stripes {
			width := len(group) / pages
			out = append(out, group[page*width:][:width]...)
		}
		out = binary.LittleEndian.AppendUint32(out, x.pageSum(page, out[start:]))
	}
	return out
}
