//go:build !purego

package kernel

func expandEnds(parts []uint32, slots, markSlots []Slot, long []byte, ends []End, text []byte) {
	if active >= neon {
		expandEndsNEON(parts, slots, markSlots, long, ends, text)
	} else {
		expandEndsPortable(parts, slots, markSlots, long, ends, text)
	}
}

//go:noescape
func expandEndsNEON(parts []uint32, slots, markSlots []Slot, long []byte, ends []End, text []byte)

func replay(d, literals *Draft, marks []uint32, copies []Copy) bool {
	if active >= neon {
		return replayNEON(d, literals, marks, copies)
	}
	return replayPortable(d, literals, marks, copies)
}

//go:noescape
func replayNEON(d, literals *Draft, marks []uint32, copies []Copy) bool
