package code

import (
	"math"
	"math/bits"
)

// MaxBits is the length of the longest codeword that has a rank.
const MaxBits = 64

// Counts returns the number of codewords of each length, indexed by length.
func (c Code) Counts() [MaxBits + 1]uint64 {
	// A codeword is a final group alone, or a group that does not end it
	// followed by a shorter codeword.
	var counts [MaxBits + 1]uint64
	var shorter uint64
	for n := 1; n < len(counts); n++ {
		if n == c.order || c.IsDelimiter(n-1) {
			counts[n] = 1
		}
		if c.order > 0 {
			for _, count := range counts[max(n-c.order, 0):n] {
				counts[n] += count
			}
			continue
		}
		// Only the smaller of the two sets of runs is walked, since a search tries thousands of codes.
		if c.IsDelimiter(endlessRun) {
			counts[n] += afterRuns(counts[:n], ^c.delimiters)
		} else {
			counts[n] += shorter - afterRuns(counts[:n], c.delimiters)
		}
		shorter += counts[n]
	}
	return counts
}

// afterRuns counts the strings of len(counts) bits that are a group with one of the runs, and then a codeword.
func afterRuns(counts []uint64, runs uint64) (total uint64) {
	for runs &= 1<<len(counts) - 1; runs != 0; runs &= runs - 1 {
		total += counts[len(counts)-1-bits.TrailingZeros64(runs)]
	}
	return total
}

// continues reports whether a codeword may go on after run ones and a zero.
func (c Code) continues(run int) bool {
	if c.order > 0 {
		return run < c.order
	}
	return !c.IsDelimiter(run)
}

// Growth returns the code's asymptotic density g: the number of codewords of
// n bits grows as g to the power n.
func (c Code) Growth() float64 {
	// g is where the weights g^-length of the continuing groups add up to 1.
	low, high := 1.0, 2.0
	for range 60 {
		g, sum := (low+high)/2, 0.0
		for run := range 4 * MaxBits {
			if c.continues(run) {
				sum += math.Pow(g, float64(-run-1))
			}
		}
		if sum > 1 {
			low = g
		} else {
			high = g
		}
	}
	return low
}

// Kraft returns the sum of 2^-length over the codewords of at most maxBits
// bits. It tends to 1, since the codes are complete. Time is linear in maxBits.
func (c Code) Kraft(maxBits int) float64 {
	// unfinished[r] is the share of all bit strings that have not yet
	// completed a codeword and that end in r ones.
	unfinished := [endlessRun + 1]float64{1}
	sum := 0.0
	for range maxBits {
		var next [endlessRun + 1]float64
		for run, share := range unfinished {
			if c.IsDelimiter(run) {
				sum += share / 2
			} else {
				next[0] += share / 2
			}
			if run+1 == c.order {
				sum += share / 2
			} else {
				next[min(run+1, endlessRun)] += share / 2
			}
		}
		unfinished = next
	}
	return sum
}
