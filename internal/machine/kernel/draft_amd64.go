//go:build !purego

package kernel

func expandEnds(parts []uint32, slots, markSlots []Slot, long []byte, ends []End, text []byte) {
	if active >= avx2 {
		expandEndsAVX2(parts, slots, markSlots, long, ends, text)
	} else {
		expandEndsPortable(parts, slots, markSlots, long, ends, text)
	}
}

//go:noescape
func expandEndsAVX2(parts []uint32, slots, markSlots []Slot, long []byte, ends []End, text []byte)

func replay(d, literals *Draft, marks []uint32, copies []Copy) bool {
	if active >= avx2 {
		return replayAVX2(d, literals, marks, copies)
	}
	return replayPortable(d, literals, marks, copies)
}

//go:noescape
func replayAVX2(d, literals *Draft, marks []uint32, copies []Copy) bool
