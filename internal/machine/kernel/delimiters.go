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
	stream = stream[:8+8*len(ends)]
	weighted = weighted[:8*len(ends)]
	delimiters(stream, toggles, ends, weighted)
}

func delimitersPortable(stream []byte, toggles uint64, ends []uint64, weighted []byte) {
	for i := range ends {
		word := load64(stream, 8*i+8)
		// After r turns, earlier is the word's part of the stream delayed by r bits,
		// and afterRun marks the places that follow at least r ones.
		earlier := word
		before := load64(stream, 8*i)
		afterRun := ^uint64(0)
		var afterDelimiter uint64
		for rest := toggles; rest != 0; rest >>= 1 {
			earlier = earlier<<1 | before>>63
			before <<= 1
			afterRun &= earlier
			toggle := -(rest & 1) // all ones or all zeros
			afterDelimiter ^= afterRun & toggle
		}
		ends[i] = afterDelimiter &^ word
		binary.LittleEndian.PutUint64(weighted[8*i:], word&^afterDelimiter)
	}
}
