package kernel

import "math/bits"

// positionsSlack is how far the assembly writes past its last result.
const positionsSlack = 64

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
	return positions(masks, first, out)
}

func positionsPortable(masks []uint64, first uint32, out []uint32) int {
	n := 0
	for _, mask := range masks {
		for ; mask != 0; mask &= mask - 1 {
			out[n] = first + uint32(bits.TrailingZeros64(mask))
			n++
		}
		first += 64
	}
	return n
}
