package token

import "math/bits"

// A Mask has one bit for each byte of a text, and a word of zeros after the last.
type Mask []uint64

// Has reports whether the bit at an offset is set. Before the text none is.
func (m Mask) Has(at int) bool { return at >= 0 && m[uint(at)/64]>>(uint(at)%64)&1 != 0 }

// Before returns the 64 bits before an offset, the nearest on top.
func (m Mask) Before(at uint32) uint64 {
	last := m[at/64] << 1 << (63 - at%64)
	if at >= 64 {
		last |= m[at/64-1] >> (at % 64)
	}
	return last
}

// Next returns the first set bit from an offset on, or -1.
func (m Mask) Next(at int) int {
	if rest := m[uint(at)/64] >> (uint(at) % 64); rest != 0 {
		return at + bits.TrailingZeros64(rest)
	}
	for i := at>>6 + 1; i < len(m); i++ {
		if m[i] != 0 {
			return 64*i + bits.TrailingZeros64(m[i])
		}
	}
	return -1
}

// nextClear returns the first bit from an offset on that is not set.
func (m Mask) nextClear(at int) int {
	for {
		if rest := ^m[at/64] >> (at % 64); rest != 0 {
			return at + bits.TrailingZeros64(rest)
		}
		at = at&^63 + 64
	}
}

// runStart returns where the run of set bits that ends before an offset starts.
func (m Mask) runStart(at int) int {
	for at > 0 {
		last := at - 1
		if rest := ^m[last/64] << (63 - last%64); rest != 0 {
			return at - bits.LeadingZeros64(rest)
		}
		at = last &^ 63
	}
	return 0
}

func (m Mask) set(at int)   { m[uint(at)/64] |= 1 << (uint(at) % 64) }
func (m Mask) unset(at int) { m[uint(at)/64] &^= 1 << (uint(at) % 64) }

// span returns the bits from one offset up to another that lie in the first one's word.
func span(from, to int) uint64 { return ^uint64(0) >> max(64-(to-from), 0) << (uint(from) % 64) }

func (m Mask) setRange(from, to int) {
	for ; from < to; from = from&^63 + 64 {
		m[uint(from)/64] |= span(from, to)
	}
}

func (m Mask) unsetRange(from, to int) {
	for ; from < to; from = from&^63 + 64 {
		m[uint(from)/64] &^= span(from, to)
	}
}

// count returns the number of set bits from one offset up to another.
func (m Mask) count(from, to int) (n int) {
	for ; from < to; from = from&^63 + 64 {
		n += bits.OnesCount64(m[from/64] & span(from, to))
	}
	return n
}

// before returns word i of the mask that says whether the byte before each is set.
func (m Mask) before(i int) uint64 {
	if i == 0 {
		return m[0] << 1
	}
	return m[i]<<1 | m[i-1]>>63
}

// after is like before, for the byte after each.
func (m Mask) after(i int) uint64 { return m[i]>>1 | m[i+1]<<63 }
