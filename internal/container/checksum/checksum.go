// Package checksum is CRC-32C and the algebra that lets it locate damage.
//
// A checksum is a polynomial with the coefficient of x^0 in its top bit. It is
// linear: damage changes it by the damage's own polynomial, times x for each
// later bit.
package checksum

import (
	"hash/crc32"

	"github.com/mdz/mdz/internal/machine/kernel"
)

const one = 1 << 31

// Of returns the checksum of data.
func Of(data []byte) uint32 { return Update(0, data) }

// Update extends a checksum over more data.
func Update(sum uint32, data []byte) uint32 { return kernel.CRC32C(sum, data) }

// Change returns how a checksum changes when its last bytes are xored with difference.
func Change(difference []byte) uint32 { return ^Update(^uint32(0), difference) }

// Join returns the checksum of two pieces from theirs and the second's length.
func Join(first, second uint32, secondBytes int) uint32 {
	return Multiply(first, Shift(secondBytes)) ^ second
}

// Shift returns the factor that moves a change n bytes away from the end.
func Shift(n int) uint32 {
	factor := uint32(one)
	square := uint32(one >> 8) // x^8, which moves a change by one byte
	for ; n > 0; n >>= 1 {
		if n&1 != 0 {
			factor = Multiply(factor, square)
		}
		square = Multiply(square, square)
	}
	return factor
}

// Multiply multiplies two polynomials.
func Multiply(a, b uint32) uint32 {
	var product uint32
	for ; a != 0; a <<= 1 {
		product ^= b & -(a >> 31) // The mask is all ones if a has this term.
		b = timesX(b)
	}
	return product
}

func timesX(p uint32) uint32 { return p>>1 ^ crc32.Castagnoli&-(p&1) }

// Mend reports whether data has the checksum want, after flipping one bit if
// that makes it so. Under 256 MiB, at most one bit can.
//
// Heavier damage passes for one bit with a chance of 8*len(data) in 2^32, so a mended result needs another check.
func Mend(data []byte, want uint32) bool {
	difference := Of(data) ^ want
	if difference == 0 {
		return true
	}
	// Change is what flipping the bit at hand does to the checksum. Each step back multiplies it by x.
	change := uint32(1)
	for at := len(data) - 1; at >= 0; at-- {
		for bit := byte(0x80); bit != 0; bit >>= 1 {
			change = timesX(change)
			if change == difference {
				data[at] ^= bit
				return true
			}
		}
	}
	return false
}
