package kernel

import "math/bits"

const (
	// MaxCodewordBits is what one unaligned 64-bit load is sure to hold.
	MaxCodewordBits = 56
	// RanksSlack is how many bytes Ranks may read past the last codeword.
	RanksSlack = 72

	digitBits = 11
	// noRank is above every rank, and far enough from overflow to add weights to.
	noRank = 1 << 30
)

// A RankTable turns codewords into ranks. A rank is the number of shorter
// codewords plus, for each weighted bit, the number of codewords as long as
// what follows that bit. The tables hold these sums for a few bits at a time,
// counted from the codeword's end.
type RankTable struct {
	shorter [64]uint32
	nibbles [8][16]uint32
	// The triples leave out a codeword's last bits, as many as the shortest has, which weigh nothing.
	triples                    [8][8]uint32
	entries, shortest, longest uint32
	digits                     [6][1 << digitBits]uint32
}

// Init sets the table up for the first entries codewords of a code that has
// counts[n] codewords of n bits.
func (t *RankTable) Init(counts []uint64, entries int) {
	var weights [64 + digitBits]uint32
	total := uint64(0)
	t.entries = uint32(entries)
	for length := range t.shorter {
		t.shorter[length] = noRank
		if total < uint64(entries) && length <= MaxCodewordBits {
			if total == 0 {
				t.shortest = uint32(length)
			}
			t.shorter[length], t.longest = uint32(total), uint32(length)
			weights[length] = uint32(min(counts[length], uint64(entries)))
			total += counts[length]
		}
	}
	for i := range t.nibbles {
		fillSums(t.nibbles[i][:], weights[4*i:4*i+4])
	}
	for i := range t.triples {
		fillSums(t.triples[i][:], weights[min(t.shortest, 32):][3*i:3*i+3])
	}
	for i := range max(3, int(t.longest+digitBits-1)/digitBits) {
		fillSums(t.digits[i][:], weights[digitBits*i:digitBits*(i+1)])
	}
}

// fillSums gives weights[0] to the highest bit of the index.
func fillSums(sums, weights []uint32) {
	for i := 1; i < len(sums); i++ {
		sums[i] = sums[i&(i-1)] + weights[len(weights)-1-bits.TrailingZeros(uint(i))]
	}
}

// Ranks sets ranks[i] from the bits of weighted that lie from bounds[i] to
// bounds[i+1], which ascend. A codeword that the table does not hold gets the
// number of entries as its rank, and makes the result false.
func (t *RankTable) Ranks(weighted []byte, bounds, ranks []uint32) bool {
	n := len(ranks)
	_ = weighted[bounds[n]/8+RanksSlack-1]
	var highest uint32
	done := 0
	if active >= avx512 && t.longest <= 32 && n >= 16 {
		done = n &^ 15
		highest = ranksAVX512(t, weighted, bounds, ranks[:done])
	} else if active >= avx2 && t.longest <= min(32, t.shortest+23) && n >= 8 && ranksAVX2(t, weighted, bounds, ranks[:n&^7]) {
		done = n &^ 7
	}
	return max(highest, ranksPortable(t, weighted, bounds[done:], ranks[done:])) < t.entries || n == 0
}

// ranksPortable returns the highest rank.
func ranksPortable(t *RankTable, weighted []byte, bounds, ranks []uint32) uint32 {
	const digit = 1<<digitBits - 1
	var highest uint32
	start := bounds[0]
	for i, end := range bounds[1 : len(ranks)+1] {
		length := min(end-start, 63)
		word := load64(weighted, int(start/8)) >> (start % 8) << (-length & 63)
		rank := t.shorter[length] + t.digits[0][word>>53] + t.digits[1][word>>42&digit] + t.digits[2][word>>31&digit]
		if length > 3*digitBits {
			rank += t.digits[3][word>>20&digit] + t.digits[4][word>>9&digit] + t.digits[5][word<<2&digit]
		}
		rank = min(rank, t.entries)
		ranks[i], highest, start = rank, max(highest, rank), end
	}
	return highest
}
