//go:build !purego

package kernel

import (
	"sync"

	"github.com/klauspost/cpuid/v2"
)

// crcStripe is long enough for joining three sums to cost little, and short enough to leave little over.
const crcStripe = 1024

// The standard library keeps one sum, and so waits two or three cycles for each instruction.
// Those are optional in ARMv8.0, unlike all others in this tier.
func crc(sum uint32, data []byte) uint32 {
	if active < neon || len(data) < 3*crcStripe || !cpuid.CPU.Has(cpuid.CRC32) {
		return crcPortable(sum, data)
	}
	skip := stripeSkip()
	state := ^sum
	for ; len(data) >= 3*crcStripe; data = data[3*crcStripe:] {
		first, second, third := crcThreeStripes(state, (*[3 * crcStripe]byte)(data))
		state = skip.of(skip.of(first)^second) ^ third
	}
	return crcPortable(^state, data)
}

// A crcSkip says what a stripe of zeros makes of each byte of a state. The effects add up, since a CRC is linear.
type crcSkip [4][256]uint32

func (s *crcSkip) of(state uint32) uint32 {
	return s[0][byte(state)] ^ s[1][byte(state>>8)] ^ s[2][byte(state>>16)] ^ s[3][state>>24]
}

var stripeSkip = sync.OnceValue(func() *crcSkip {
	var skip crcSkip
	var zeros [3 * crcStripe]byte
	for i := range skip {
		for value := uint32(1); value < 256; value++ {
			if lowest := value & -value; lowest != value {
				skip[i][value] = skip[i][lowest] ^ skip[i][value^lowest]
			} else {
				skip[i][value], _, _ = crcThreeStripes(value<<(8*i), &zeros)
			}
		}
	}
	return &skip
})

// crcThreeStripes returns the state after each stripe. The second and third start from 0.
//
//go:noescape
func crcThreeStripes(state uint32, data *[3 * crcStripe]byte) (first, second, third uint32)
