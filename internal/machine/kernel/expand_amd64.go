//go:build !purego

package kernel

func expand(ranks []uint32, slots []Slot, long, out []byte, limit int) int {
	if active < avx2 || len(ranks) == 0 {
		return expandPortable(ranks, slots, long, out, limit)
	}
	var read, written int
	if active >= avx512 {
		read, written = expandAVX512(ranks, slots, long, out, limit)
	}
	if read > 0 {
		// The last entry is written again, since its flags matter to the next.
		read--
		written -= len(slots[ranks[read]].Text(long))
	}
	return written + expandAVX2(ranks[read:], slots, long, out[written:], limit-written)
}

//go:noescape
func expandAVX2(ranks []uint32, slots []Slot, long, out []byte, limit int) int

//go:noescape
func expandAVX512(ranks []uint32, slots []Slot, long, out []byte, limit int) (read, written int)
