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
	holes = holes[:Select(ends, 0, holes)]
	fields = fields[:len(holes)]
	for i, index := range holes {
		end := ends[index]
		holes[i] = end & MostDraftBytes
		fields[i] = end>>(endOffsetBits+fieldHighShift)&fieldHighMask<<8 | uint32(text[offsetOf(end)-1])
	}
	return len(holes)
}
