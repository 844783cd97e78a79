//go:build !purego

package kernel

// Sixteen codewords of this many bits lie within the 64 bytes that one look-up can reach.
const neonLongest = 28

func rankAll(t *RankTable, weighted []byte, bounds, ranks []uint32) uint32 {
	var highest uint32
	done := 0
	if whole := len(ranks) &^ 15; active >= neon && t.fitsPlanes && t.longest <= neonLongest && whole > 0 {
		if most, lengthsKnown := ranksNEON(t, weighted, bounds, ranks[:whole]); lengthsKnown && most < t.entries {
			highest, done = most, whole
		}
	}
	return max(highest, ranksPortable(t, weighted, bounds[done:], ranks[done:]))
}

//go:noescape
func ranksNEON(t *RankTable, weighted []byte, bounds, ranks []uint32) (highest uint32, lengthsKnown bool)
