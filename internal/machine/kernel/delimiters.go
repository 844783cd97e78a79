package kernel

import "encoding/binary"

// Delimiters finds the codeword ends of a multi-delimiter code without a state
// machine. The stream is 8 zero bytes and then 8 bytes for each word of ends,
// whose length is a multiple of 4. Bit r of set says that r is a delimiter.
//
// It marks in ends the last bit of each codeword, and in weighted the one bits
// that count toward a rank: those that do not follow a delimiter's run.
func Delimiters(stream []byte, set uint64, ends []uint64, weighted []byte) {
	// Positions after at least r ones nest inside one another, so their
	// exclusive or, over each r where membership changes, selects the set.
	toggles := (set ^ set<<1) >> 1
	stream, weighted = stream[:8+8*len(ends)], weighted[:8*len(ends)]
	if active >= avx2 && len(ends) > 0 && len(ends)%4 == 0 {
		delimitersAVX2(stream, toggles, ends, weighted)
		return
	}
	delimitersPortable(stream, toggles, ends, weighted)
}

func delimitersPortable(stream []byte, toggles uint64, ends []uint64, weighted []byte) {
	for i := range ends {
		before, x := load64(stream, 8*i), load64(stream, 8*i+8)
		earlier, run, delimited := x, ^uint64(0), uint64(0)
		for t := toggles; t != 0; t >>= 1 {
			earlier, before = earlier<<1|before>>63, before<<1
			run &= earlier
			delimited ^= run & -(t & 1)
		}
		ends[i] = delimited &^ x
		binary.LittleEndian.PutUint64(weighted[8*i:], x&^delimited)
	}
}
