//go:build !amd64 || purego

package kernel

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

func addGrams(s GramSet, text []byte, starts []uint32, factor, shift uint64) {
	addGramsPortable(s, text, starts, factor, shift)
}

func inRange(text []byte, low, high uint64, mask []uint64) {
	inRangePortable(text, low, high, mask)
}

func lookup(d *Dictionary, t *Tokens, first int, ids []uint32, s *LookupScratch) int {
	return lookupPortable(d, t, first, ids, s)
}

func offer(tokens []uint32, first int, places []Place, latest []uint32, literals []uint16, h *runHashes) {
	offerPortable(tokens, first, places, latest, literals, h)
}

func pack(symbols []uint32, codewords []uint64, out []byte) int {
	return packPortable(symbols, codewords, out)
}

func join(o Offers, shift uint64, block, offers []uint32) int {
	return joinPortable(o, shift, block, offers)
}

func prefetch(table []uint64, indexes []uint32) {
	prefetchPortable(table, indexes)
}

func gather(entries []uint32, spans []Span, parts, out []uint32, limit int) int {
	return gatherPortable(entries, spans, parts, out, limit)
}

func stamp(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool {
	return stampPortable(values, fields, forms, stencils, slots)
}

func readValues(r *ValueReader, first ValueStep, fields []uint32, values []uint64) int {
	return readValuesPortable(r, first, fields, values)
}

func crc(sum uint32, data []byte) uint32 {
	return crcPortable(sum, data)
}

func expand(ranks []uint32, slots []Slot, long, out []byte, limit int) int {
	return expandPortable(ranks, slots, long, out, limit)
}

func find(f *Fingerprint, data []byte) int {
	return findPortable(f, data)
}

func positions(masks []uint64, first uint32, out []uint32) int {
	return positionsPortable(masks, first, out)
}

func rankAll(t *RankTable, weighted []byte, bounds, ranks []uint32) uint32 {
	return ranksPortable(t, weighted, bounds, ranks)
}

func scatter(symbols, cursors, successors []uint32) {
	scatterPortable(symbols, cursors, successors)
}

func weigh(tokens []uint32, first int, places []Place, ways []Way, prices *CopyPrices, long int) int {
	return weighPortable(tokens, first, places, ways, prices, long)
}

func selectBelow(values []uint32, bound int32, indexes []uint32) int {
	return selectPortable(values, 0, bound, indexes)
}

func sameLength(a, b []uint32) int {
	return sameLengthPortable(a, b)
}
