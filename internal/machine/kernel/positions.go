package kernel

import "math/bits"

const (
	// positionsSlack is how far the kernels write past their last result.
	positionsSlack = 64
	// noRoom is their refusal to overrun.
	noRoom = -1
)

// PositionsRoom returns the length of the array that Positions needs.
func PositionsRoom(masks []uint64) int {
	room := positionsSlack
	for _, mask := range masks {
		room += bits.OnesCount64(mask)
	}
	return room
}

// Positions lists the set bits of masks in out, counting from first, and
// returns how many there are. Out must be as long as PositionsRoom says.
func Positions(masks []uint64, first uint32, out []uint32) int {
	if len(masks) == 0 {
		return 0
	}
	n := positions(masks, first, out)
	if n == noRoom {
		panic("kernel: output array too short")
	}
	return n
}

// positionsPortable writes six positions at a time, which is as many codewords as nearly any mask ends.
// It then advances by the true count, since a loop over the bits would mispredict its end.
func positionsPortable(masks []uint64, first uint32, out []uint32) int {
	n := 0
	for _, mask := range masks {
		at := n
		n += bits.OnesCount64(mask)
		if n > len(out)-8 {
			return noRoom
		}
		for ; at < n; at += 6 {
			to := eight(out, at)
			to[0], mask = takeLowest(mask, first)
			to[1], mask = takeLowest(mask, first)
			to[2], mask = takeLowest(mask, first)
			to[3], mask = takeLowest(mask, first)
			to[4], mask = takeLowest(mask, first)
			to[5], mask = takeLowest(mask, first)
		}
		first += 64
	}
	return n
}

func takeLowest(mask uint64, first uint32) (position uint32, rest uint64) {
	return first + uint32(bits.TrailingZeros64(mask)), mask & (mask - 1)
}
