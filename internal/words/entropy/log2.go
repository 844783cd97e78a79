package entropy

import "math/bits"

// Log2Unit is one bit in the results of Log2.
const Log2Unit = 256

// Log2 approximates the logarithm of a positive number to about a hundredth of a bit.
func Log2(x uint32) int {
	whole := bits.Len32(x) - 1
	fraction := int(x << (31 - whole) >> 23 & 0xff)
	return whole*Log2Unit + fraction + fraction*(256-fraction)*89>>16
}
