//go:build !purego

package kernel

// The AVX2 form has tables for this many lengths.
const avx2Lengths = 24

func rankAll(t *RankTable, weighted []byte, bounds, ranks []uint32) uint32 {
	n := len(ranks)
	var highest uint32
	done := 0
	fitsLane := t.longest <= laneBits
	switch {
	case active >= avx512 && fitsLane && n >= 16:
		done = n &^ 15
		highest = ranksAVX512(t, weighted, bounds, ranks[:done])
	case active >= avx2 && fitsLane && t.longest < t.shortest+avx2Lengths && n >= 8:
		allKnown := ranksAVX2(t, weighted, bounds, ranks[:n&^7])
		if allKnown {
			done = n &^ 7
		}
	}
	return max(highest, ranksPortable(t, weighted, bounds[done:], ranks[done:]))
}

//go:noescape
func ranksAVX2(t *RankTable, weighted []byte, bounds, ranks []uint32) bool

//go:noescape
func ranksAVX512(t *RankTable, weighted []byte, bounds, ranks []uint32) uint32
