package kernel

// SpliceSlack is how far Splice may read past its last hole, and write past its result.
const SpliceSlack = 128

// Splice writes to out a draft's text from an offset up to the last of some holes, with the text of a slot in place of
// each, and returns its length. The holes are not none, and are given by the ascending offsets after them.
// Out must have room, and may be the draft's memory if it always stays SpliceSlack behind what is read.
func Splice(out, draft []byte, from int, holes []uint32, slots []Slot) int {
	_ = draft[:int(holes[len(holes)-1])+SpliceSlack]
	return splice(out, draft, from, holes, slots[:len(holes)])
}

func splicePortable(out, draft []byte, from int, holes []uint32, slots []Slot) int {
	const atOnce = 16
	n := 0
	for i, after := range holes {
		size := int(after) - 1 - from
		if size <= atOnce {
			*(*[atOnce]byte)(out[n : n+atOnce]) = [atOnce]byte(draft[from : from+atOnce])
		} else {
			copy(out[n:n+size], draft[from:])
		}
		n += size
		slot := &slots[i]
		*(*Slot)(out[n : n+len(slot)]) = *slot
		n += int(slot[SlotText] & SlotText)
		from = int(after)
	}
	return n
}
