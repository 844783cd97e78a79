package kernel

// InRange sets one bit of mask for each byte of text that is from low to high, which are ASCII.
// The length of text is a multiple of 64.
func InRange(text []byte, low, high byte, mask []uint64) {
	mask = mask[:len(text)/64]
	inRange(text, uint64(low), uint64(high), mask)
}

func inRangePortable(text []byte, low, high uint64, mask []uint64) {
	const lowSeven = 0x7f7f7f7f7f7f7f7f
	for i := range mask {
		var found uint64
		for at := 0; at < 64; at += 8 {
			eight := load64(text, 64*i+at)
			found |= topBits(between(eight&lowSeven, low, high)&^eight) << at
		}
		mask[i] = found
	}
}

// eachByte times a byte repeats it eight times.
const eachByte = 0x0101010101010101

// between sets the top bit of each 7-bit byte of x that is from low to high.
func between(x, low, high uint64) uint64 {
	return (x + (0x80-low)*eachByte) &^ (x + (0x7f-high)*eachByte)
}

// topBits gathers the top bit of each byte.
func topBits(x uint64) uint64 {
	return (x & 0x8080808080808080) * 0x0002040810204081 >> 56
}
