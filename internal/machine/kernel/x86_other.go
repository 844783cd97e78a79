//go:build !amd64 || purego

package kernel

// These kernels have assembly only for amd64.

func addGrams(s GramSet, text []byte, starts []uint32, factor, shift uint64) {
	addGramsPortable(s, text, starts, factor, shift)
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

func readValues(r *ValueReader, first ValueStep, fields []uint32, values []uint64) int {
	return readValuesPortable(r, first, fields, values)
}

func positions(masks []uint64, first uint32, out []uint32) int {
	return positionsPortable(masks, first, out)
}

func weigh(tokens []uint32, first int, places []Place, ways []Way, prices *CopyPrices, long int) int {
	return weighPortable(tokens, first, places, ways, prices, long)
}

func readCopies(r *CopyReader, c *CopyCode, parts, marks []uint32, copies []Copy) {
	readCopiesPortable(r, c, parts, marks, copies)
}
