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

// JoinNumber is the inverse of SplitNumber. It takes its n extra bits from the bottom of window.
func JoinNumber(symbol uint, window uint64) (value uint32, n uint) {
	n = (max(symbol/2, 1) - 1) & 31
	return uint32(symbol-2*n)<<n | uint32(window)&(1<<n-1), n
}
