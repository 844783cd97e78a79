package entropy

import "math/bits"

// A Precision is how many of a number's leading bits its symbol tells. The other bits follow the symbol as they are.
type Precision uint

// Symbols returns the size of the alphabet for numbers of up to that many bits.
func (p Precision) Symbols(width int) int { return (width - int(p) + 2) << (p - 1) }

// Split returns a number's symbol, and the value and count of the bits that follow it.
func (p Precision) Split(value uint64) (symbol int, extra uint64, n uint) {
	n = uint(max(bits.Len64(value)-int(p), 0)) % 64
	return int(value>>n) + int(n)<<((p-1)%64), value & (1<<n - 1), n
}

// Base returns the least number with a symbol, and the count of the bits that follow it.
func (p Precision) Base(symbol uint) (base uint64, n uint) {
	shift := uint(p-1) % 64
	n = (max(symbol>>shift, 1) - 1) % 64
	return uint64(symbol-n<<shift) << n, n
}

// Join is the inverse of Split. It takes what Lookup found in window, and returns the number and its bits in all.
func (p Precision) Join(found Found, window uint64) (value uint64, used uint) {
	base, n := p.Base(found.Symbol())
	extra := window >> found.Length() & (1<<n - 1)
	return base | extra, found.Length() + n
}

// SplitNumber splits a distance as RFC 1951 does.
func SplitNumber(value uint32) (symbol int, extra uint32, n uint) {
	symbol, wide, n := Precision(2).Split(uint64(value))
	return symbol, uint32(wide), n
}
