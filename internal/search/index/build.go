package index

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment/literal"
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

	// A chunk and its masks stay in the fastest cache.
	chunkBytes = 8 << 10
	// Chunks overlap by the most text that a gram can stand for, and a character more.
	chunkOverlap = 8*3 + 4
	// A group with more stray bytes is binary or in another encoding. Spelling it would be slow, and of little use.
	maxStrays = 16 << 10
)

// A Builder builds indexes, one at a time, and keeps its memory between them. The zero Builder is ready.
type Builder struct {
	// GroupBytes, if it is not 0, replaces the size of a group and lifts the bound on the
	// index's size, so that tests can cross many boundaries in a short text.
	GroupBytes int

	workers []*worker
	// stripes holds each group's part of all the pages.
	stripes [maxGroups][]byte
}

// A worker indexes one group at a time.
type worker struct {
	sets     [kinds]kernel.GramSet
	scanner  scanner
	spelling [chunkBytes]byte
}

// Build returns the index of a text whose blocks have the given sizes, or nil if the text
// is too short to have one. The result does not depend on the number of threads.
func (b *Builder) Build(text []byte, blockBytes []int, textSum uint32, threads int) []byte {
	if len(text) < minTextBytes && b.GroupBytes == 0 {
		return nil
	}
	texts := cutGroups(text, blockBytes, cmp.Or(b.GroupBytes, usualGroupBytes))
	x := &Index{
		TextSum:    textSum,
		MayBeUTF16: StartsMark(text[0]),
		Groups:     make([]Group, len(texts)),
		pageBits:   min(bits.Len(uint((len(text)-1)/textPerPage)), maxPageBits),
	}
	pages := 1 << x.pageBits
	stripesPerPage := (len(text)/textPerByte-framingBytes-headerBytes(len(texts)))/pages - sumBytes
	if b.GroupBytes != 0 {
		stripesPerPage = min(len(text)/pages, maxPageBytes)
	}

	threads = min(threads, len(texts))
	for len(b.workers) < threads {
		b.workers = append(b.workers, new(worker))
	}
	parallel.For(threads, len(texts), func(worker, g int) {
		w := b.workers[worker]
		group := &x.Groups[g]
		strays := w.collect(texts[g])
		*group = measure(texts[g]) // only now, when the text is in the cache
		group.NotUTF8 = strays > 0
		b.stripes[g] = b.stripes[g][:0]
		if strays <= maxStrays {
			share := int(int64(stripesPerPage) * group.Bytes / int64(len(text)))
			group.filters = w.shapeFilters(share, pages)
			b.stripes[g] = w.record(group.filters, g, x.pageBits, b.stripes[g])
		}
	})
	x.placeStripes()
	return x.assemble(b.stripes[:len(texts)])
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
	}
}

// collect fills the sets with the keys of text, and counts its stray bytes, some of them twice. It gives up past maxStrays.
func (w *worker) collect(text []byte) (strays int) {
	clear(w.sets[:])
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
		w.sets[k].Add(s.text, s.starts(k), gramBytes[k])
	}
	return strays
}

// shapeFilters fits filters to the collected keys, within mostBytes of each page.
func (w *worker) shapeFilters(mostBytes, pages int) (filters [kinds]filter) {
	var keys [kinds]int
	for k := range kinds {
		for _, word := range &w.sets[k] {
			keys[k] += bits.OnesCount64(word)
		}
	}
	for k, stripeBytes := range shareOut(keys, mostBytes, pages) {
		filters[k] = shapeFilter(keys[k], stripeBytes, pages)
	}
	return filters
}

// record returns the pages that an index of this group alone would have, without their checksums. It reuses buffer.
func (w *worker) record(filters [kinds]filter, group, pageBits int, buffer []byte) []byte {
	pageBytes := 0
	for k := range filters {
		filters[k].salt = uint32(group)
		filters[k].offset = pageBytes
		pageBytes += filters[k].stripeBytes
	}
	pages := resize(buffer, pageBytes<<pageBits)
	clear(pages)
	for k := range filters {
		// A few keys at a time stay in the cache.
		const step = 256
		for at := 0; at < len(w.sets[k]) && filters[k].keptLots > 0; at += step {
			keys := w.scanner.list(w.sets[k][at:at+step], 64*at)
			filters[k].record(keys, pages, pageBits, pageBytes)
		}
	}
	return pages
}

// assemble writes the header, and deals each group's stripes out to the pages.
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
