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
	draft = draft[:cap(draft)]
	n := 0
	for i, after := range holes {
		size := int(after) - 1 - from
		move32(out, n, draft, from)
		for done := 32; done < size; done += 128 {
			move64(out, n+done, draft, from+done)
			move64(out, n+done+64, draft, from+done+64)
		}
		n += size
		slot := item(slots, i)
		*sixteen(out, n) = *slot
		n += int(slot[SlotText] & SlotText)
		from = int(after)
	}
	return n
}
