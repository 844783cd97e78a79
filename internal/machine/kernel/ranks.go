package kernel

import "math/bits"

const (
	// MaxCodewordBits is what one unaligned 64-bit load is sure to hold.
	MaxCodewordBits = 56
	// RanksSlack is how many bytes Ranks may read past the last codeword.
	RanksSlack = 72

	digitBits = 11
	// The portable form always looks up this many digits, which is enough for nearly every codeword.
	usualDigits = 2
	// The assembly holds a codeword in a lane of this size.
	laneBits = 32
	// noRank is above every rank, and far enough from overflow to add weights to.
	noRank = 1 << 30
)

// A RankTable turns codewords into ranks. A rank is the number of shorter
// codewords plus, for each weighted bit, the number of codewords as long as
// what follows that bit. The tables hold these sums for a few bits at a time,
// counted from the codeword's end.
type RankTable struct {
	// shorter is indexed by a codeword's length. It is noRank where the table has none so long.
	shorter [64]uint32
	// Each tier has sums of its own, for as many bits as it can look up at once: nibbles for
	// AVX-512, triples for AVX2, planes for NEON and digits for the portable form.
	nibbles [8][16]uint32
	// All but the nibbles leave out a codeword's last bits, as many as the shortest has, which weigh nothing.
	triples [8][8]uint32
	entries uint32
	// These are the lengths of the codewords in the table.
	shortest, longest uint32
	planes            [3]rankPlane
	fitsPlanes        bool
	// toTop is indexed by a codeword's length. Multiplying by it moves the bits that weigh to the top of a word.
	toTop  [64]uint64
	digits [5][1 << digitBits]uint32
}

// A rankPlane has one byte of each sum. Its lengths count from the shortest.
type rankPlane struct {
	shorter [32]byte
	nibbles [6][16]byte
}

// Init sets the table up for the first entries codewords of a code that has
// counts[n] codewords of n bits.
func (t *RankTable) Init(counts []uint64, entries int) {
	// weights[n] is the worth of a bit that has n bits after it.
	var weights [2 * 64]uint32
	var total uint64
	t.entries = uint32(entries)
	for length := range t.shorter {
		if total >= uint64(entries) || length > MaxCodewordBits {
			t.shorter[length] = noRank
			continue
		}
		if total == 0 {
			t.shortest = uint32(length)
		}
		t.longest = uint32(length)
		t.shorter[length] = uint32(total)
		weights[length] = uint32(min(counts[length], uint64(entries)))
		total += counts[length]
	}
	for i := range t.nibbles {
		fillSums(t.nibbles[i][:], weights[4*i:][:4])
	}
	pastShortest := weights[t.shortest:]
	for i := range t.triples {
		fillSums(t.triples[i][:], pastShortest[3*i:][:3])
	}
	t.fitsPlanes = t.fillPlanes(pastShortest)
	clear(t.toTop[:])
	for length := t.shortest + 1; length <= t.longest; length++ {
		t.toTop[length] = 1 << (64 - length + t.shortest)
	}
	usedDigits := max(usualDigits, int(t.longest-t.shortest+digitBits-1)/digitBits)
	for i := range usedDigits {
		fillSums(t.digits[i][:], pastShortest[digitBits*i:][:digitBits])
	}
}

// fillPlanes reports whether they hold the code. The sums for its first two nibbles must fit in one byte, the next two in two, and the last in three.
func (t *RankTable) fillPlanes(weights []uint32) (fits bool) {
	fits = int(t.longest-t.shortest) <= 4*len(rankPlane{}.nibbles)
	for i := range len(rankPlane{}.nibbles) {
		var sums [16]uint32
		fillSums(sums[:], weights[4*i:][:4])
		fits = fits && sums[15] < 1<<(8+i/2*8)
		for index, sum := range sums {
			for p := range t.planes {
				t.planes[p].nibbles[i][index] = byte(sum >> (8 * p))
			}
		}
	}
	for length := t.shortest; fits && length <= t.longest; length++ {
		for p := range t.planes {
			t.planes[p].shorter[length-t.shortest] = byte(t.shorter[length] >> (8 * p))
		}
	}
	return fits && t.entries <= 1<<24
}

// fillSums gives weights[0] to the highest bit of the index.
func fillSums(sums, weights []uint32) {
	for i := 1; i < len(sums); i++ {
		lowestBit := bits.TrailingZeros(uint(i))
		sums[i] = sums[i&^(1<<lowestBit)] + weights[len(weights)-1-lowestBit]
	}
}

// Ranks sets ranks[i] from the bits of weighted that lie from bounds[i] to
// bounds[i+1], which ascend. A codeword that the table does not hold gets the
// number of entries as its rank, and makes the result false.
func (t *RankTable) Ranks(weighted []byte, bounds, ranks []uint32) bool {
	n := len(ranks)
	_ = weighted[bounds[n]/8+RanksSlack-1] // The assembly's bounds check.
	highest := rankAll(t, weighted, bounds, ranks)
	return highest < t.entries || n == 0
}

// ranksPortable returns the number of entries if a codeword is not in the table, and otherwise less. It moves
// each codeword to the top of a word, so that a bit's place there tells how many bits follow it, and so its weight.
func ranksPortable(t *RankTable, weighted []byte, bounds, ranks []uint32) uint32 {
	var highest uint32
	for done := 0; done < len(ranks); done++ {
		done += t.usualRanks(weighted, bounds[done:], ranks[done:])
		if done < len(ranks) {
			ranks[done] = min(t.anyRank(weighted, bounds[done], bounds[done+1]), t.entries)
			highest = max(highest, ranks[done])
		}
	}
	return highest
}

// usualRanks stops before a codeword that has more than the usual digits, or is not in the table.
func (t *RankTable) usualRanks(weighted []byte, bounds, ranks []uint32) (n int) {
	usual := uint64(min(t.shortest+usualDigits*digitBits, MaxCodewordBits))
	start := uint64(bounds[0])
	for i := range ranks {
		end := uint64(*item(bounds, i+1))
		length := end - start
		if length > usual {
			return i
		}
		word := windowAt(weighted, start) * *item(t.toTop[:], length)
		rank := *item(t.shorter[:], length) + t.digits[0][word>>(64-digitBits)] + t.digits[1][word>>(64-2*digitBits)%(1<<digitBits)]
		if rank >= t.entries {
			return i
		}
		ranks[i] = rank
		start = end
	}
	return len(ranks)
}

func (t *RankTable) anyRank(weighted []byte, start, end uint32) uint32 {
	length := min(end-start, 63)
	rank := t.shorter[length]
	word := windowAt(weighted, uint64(start)) * t.toTop[length]
	for i := 0; word != 0; i++ {
		rank += t.digits[i][word>>(64-digitBits)]
		word <<= digitBits
	}
	return rank
}
