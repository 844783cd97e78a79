package entropy

import "math/bits"

// NumberSymbols is the alphabet size of a model for numbers, which are below 2^21.
// A number's symbol gives its length and second bit, and its other bits follow as they are.
const NumberSymbols = 42

// SplitNumber returns a number's symbol, and the value and count of the bits that follow it.
func SplitNumber(value uint32) (symbol int, extra uint32, n uint) {
	n = uint(max(bits.Len32(value), 2) - 2)
	return int(value>>n) + 2*int(n), value & (1<<n - 1), n
}

// NumberBits is the most that a number takes.
const NumberBits = maxLength + 19

// JoinNumber is the inverse of SplitNumber. It takes what Lookup found in window, and returns the number and its bits in all.
func JoinNumber(entry uint, window uint64) (value uint32, used uint) {
	n := (max(entry>>5, 1) - 1) % 32
	return uint32(entry>>4-2*n)<<n | uint32(window>>(entry&15))&(1<<n-1), entry&15 + n
}
