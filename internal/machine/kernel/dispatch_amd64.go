//go:build !purego

package kernel

import "github.com/klauspost/cpuid/v2"

// The parity library loads cpuid anyway, and asking the processor twice is slow in a virtual machine.
func bestTier() tier {
	switch cpu := &cpuid.CPU; {
	case !cpu.Supports(cpuid.AVX2, cpuid.BMI1, cpuid.BMI2, cpuid.POPCNT, cpuid.LZCNT):
		return portable
	case cpu.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512VL, cpuid.AVX512VBMI, cpuid.AVX512VBMI2, cpuid.VPCLMULQDQ):
		return avx512
	default:
		return avx2
	}
}

//go:noescape
func classifyAVX2(text []byte, word, space, high []uint64)

//go:noescape
func classifyPartsAVX2(text []byte, digit, upper, underscore []uint64)

//go:noescape
func delimitersAVX2(stream []byte, toggles uint64, ends []uint64, weighted []byte)

//go:noescape
func positionsBMI(masks []uint64, first uint32, out []uint32) int

//go:noescape
func positionsAVX512(masks []uint64, first uint32, out []uint32) int

//go:noescape
func ranksAVX2(t *RankTable, weighted []byte, bounds, ranks []uint32) bool

//go:noescape
func ranksAVX512(t *RankTable, weighted []byte, bounds, ranks []uint32) uint32

//go:noescape
func expandAVX2(ranks []uint32, slots []Slot, long, out []byte, limit int) int

//go:noescape
func findAVX2(f *Fingerprint, data []byte) int

//go:noescape
func packBMI(symbols []uint32, codewords []uint64, out []byte) int

//go:noescape
func lookupAVX2(d *Dictionary, t *Tokens, first int, ids []uint32, s *LookupScratch) int

//go:noescape
func scatterPrefetching(symbols, cursors, successors []uint32)

//go:noescape
func findAVX512(f *Fingerprint, data []byte) int

//go:noescape
func crcAVX512(sum uint32, data []byte) uint32

//go:noescape
func joinAVX2(o Offers, shift uint64, block, offers []uint32, steps *joinSteps) int

//go:noescape
func prefetchEach(table []uint64, indexes []uint32)

//go:noescape
func gatherAVX2(entries []uint32, spans []Span, parts, out []uint32, limit int) int

//go:noescape
func weighAVX2(tokens []uint32, places []Place, ways []Way, prices *CopyPrices, long int) int

//go:noescape
func selectAVX2(values []uint32, bound int32, indexes []uint32, lists *[256][8]byte) int

//go:noescape
func sameLengthAVX2(a, b []uint32) int

//go:noescape
func expandAVX512(ranks []uint32, slots []Slot, long, out []byte, limit int) (read, written int)

//go:noescape
func weighAVX512(tokens []uint32, places []Place, ways []Way, prices *CopyPrices, long int) int

//go:noescape
func stampAVX2(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool

//go:noescape
func readValuesBMI(r *ValueReader, first ValueStep, fields []uint32, values []uint64) int

//go:noescape
func offerBMI(tokens []uint32, first int, places []Place, latest []uint32, literals []uint16, hashes *runHashes)

//go:noescape
func resolveAVX2(r *Resolver, c *CopyCode, parts, marks []uint32) bool
