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

// The first three turns are written out, since the usual codes need no more.
func delimitersPortable(stream []byte, toggles uint64, ends []uint64, weighted []byte) {
	// Each is all ones or all zeros.
	first, second, third := -(toggles & 1), -(toggles >> 1 & 1), -(toggles >> 2 & 1)
	for i := range ends {
		before, word := peek64(stream, 8*i), peek64(stream, 8*i+8)
		// After r turns, afterRun marks the places that follow at least r ones.
		afterRun := word<<1 | before>>63
		afterDelimiter := afterRun & first
		afterRun &= word<<2 | before>>62
		afterDelimiter ^= afterRun & second
		afterRun &= word<<3 | before>>61
		afterDelimiter ^= afterRun & third
		if toggles >= 1<<3 {
			earlier := word<<3 | before>>61
			before <<= 3
			for rest := toggles >> 3; rest != 0; rest >>= 1 {
				earlier = earlier<<1 | before>>63
				before <<= 1
				afterRun &= earlier
				afterDelimiter ^= afterRun & -(rest & 1)
			}
		}
		ends[i] = afterDelimiter &^ word
		binary.LittleEndian.PutUint64(eight(weighted, 8*i)[:], word&^afterDelimiter)
	}
}
