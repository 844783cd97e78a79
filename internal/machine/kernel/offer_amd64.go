//go:build !purego

package kernel

func offer(tokens []uint32, first int, places []Place, latest []uint32, literals []uint16, h *runHashes) {
	if active >= avx2 && len(places) > 0 {
		offerBMI(tokens, first, places, latest, literals, h)
		return
	}
	offerPortable(tokens, first, places, latest, literals, h)
}

//go:noescape
func offerBMI(tokens []uint32, first int, places []Place, latest []uint32, literals []uint16, hashes *runHashes)
