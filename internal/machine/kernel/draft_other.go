//go:build (!amd64 && !arm64) || purego

package kernel

func expandEnds(parts []uint32, slots, markSlots []Slot, long []byte, ends []End, text []byte) {
	expandEndsPortable(parts, slots, markSlots, long, ends, text)
}

func replay(d, literals *Draft, marks []uint32, copies []Copy) bool {
	return replayPortable(d, literals, marks, copies)
}
