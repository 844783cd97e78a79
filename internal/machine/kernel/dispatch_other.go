//go:build (!amd64 && !arm64) || purego

package kernel

// These kernels have assembly for both amd64 and arm64.

func bestTier() tier { return portable }

func classify(text []byte, word, space, high []uint64) {
	classifyPortable(text, word, space, high)
}

func classifyParts(text []byte, digit, upper, underscore []uint64) {
	classifyPartsPortable(text, digit, upper, underscore)
}

func delimiters(stream []byte, toggles uint64, ends []uint64, weighted []byte) {
	delimitersPortable(stream, toggles, ends, weighted)
}

func inRange(text []byte, low, high uint64, mask []uint64) {
	inRangePortable(text, low, high, mask)
}

func prefetch(table []uint64, indexes []uint32) {
	prefetchPortable(table, indexes)
}

func stamp(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool {
	return stampPortable(values, fields, forms, stencils, slots)
}

func expand(ranks []uint32, slots []Slot, long, out []byte, limit int) int {
	return expandPortable(ranks, slots, long, out, limit)
}

func find(f *Fingerprint, data []byte) int {
	return findPortable(f, data)
}

func scatter(symbols, cursors, successors []uint32) {
	scatterPortable(symbols, cursors, successors)
}

func selectBelow(values []uint32, bound int32, indexes []uint32) int {
	return selectPortable(values, 0, bound, indexes)
}

func sameLength(a, b []uint32) int {
	return sameLengthPortable(a, b)
}

func crc(sum uint32, data []byte) uint32 {
	return crcPortable(sum, data)
}

func gather(entries []uint32, spans []Span, parts, out []uint32, limit int) int {
	return gatherPortable(entries, spans, parts, out, limit)
}

func expandEnds(parts []uint32, slots, markSlots []Slot, long []byte, ends []End, text []byte) {
	expandEndsPortable(parts, slots, markSlots, long, ends, text)
}

func replay(d, literals *Draft, marks []uint32, copies []Copy) bool {
	return replayPortable(d, literals, marks, copies)
}

func findHoles(ends []End, text []byte, holes, fields []uint32) int {
	return findHolesPortable(ends, text, holes, fields)
}

func paste(c *Clips, entries []uint32, before byte, text []byte, holes, fields []uint32) (taken, size, count int) {
	return pastePortable(c, entries, before, text, holes, fields)
}

func resolve(r *CopyReader, c *CopyCode, tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (n int, ok bool) {
	readCopies(r, c, parts, marks, copies)
	return resolvePortable(tokens, limit, parts, marks, copies)
}

func splice(out, draft []byte, from int, holes []uint32, slots []Slot) int {
	return splicePortable(out, draft, from, holes, slots)
}

func pick(tags []uint32, mask, wanted uint32, indexes []uint32) int {
	return pickPortable(tags, 0, mask, wanted, indexes)
}

func sumTags(tags []uint32) (bytes, newlines int) { return sumTagsPortable(tags) }

func rankAll(t *RankTable, weighted []byte, bounds, ranks []uint32) uint32 {
	return ranksPortable(t, weighted, bounds, ranks)
}
