package kernel

// HolesSlack is the room that FindHoles needs past its results.
const HolesSlack = 16

// FindHoles lists the holes among some ends of a draft's text, and returns their number.
// For each it gives the offset after it, and its field.
func FindHoles(ends []End, text []byte, holes, fields []uint32) int {
	_, _ = holes[len(ends)+HolesSlack-1], fields[:len(ends)]
	return findHoles(ends, text, holes, fields)
}

func findHolesPortable(ends []End, text []byte, holes, fields []uint32) int {
	n := keepMarksPortable(ends, holes)
	splitHolesPortable(holes[:n], text, fields)
	return n
}

// keepMarksPortable writes every end, and moves on past those of marks.
func keepMarksPortable(ends, marks []End) (n int) {
	keep := func(end End) {
		*item(marks, n) = end
		n += int(end >> 31)
	}
	i := 0
	for ; i < len(ends)-7; i += 8 {
		next := eight(ends, i)
		keep(next[0])
		keep(next[1])
		keep(next[2])
		keep(next[3])
		keep(next[4])
		keep(next[5])
		keep(next[6])
		keep(next[7])
	}
	for _, end := range ends[i:] {
		keep(end)
	}
	return n
}

// The holes come as their ends, and are left as their offsets.
func splitHolesPortable(holes []uint32, text []byte, fields []uint32) {
	for i, end := range holes {
		holes[i] = end & MostDraftBytes
		*item(fields, i) = end>>(endOffsetBits+fieldHighShift-8)&(fieldHighMask<<8) | uint32(*item(text, offsetOf(end)-1))
	}
}
