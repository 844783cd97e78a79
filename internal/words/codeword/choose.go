package codeword

import (
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/pkg/code"
)

const (
	longestRun   = 16
	highestOrder = 8
)

// A Distribution gives the cost of a text in any code, in constant time.
type Distribution struct {
	// tail[r] is the number of occurrences of rank r and all later ranks.
	tail []uint64
}

// NewDistribution takes over counts, which descend.
func NewDistribution(counts []uint64) Distribution {
	for i := len(counts) - 2; i >= 0; i-- {
		counts[i] += counts[i+1]
	}
	return Distribution{tail: counts}
}

// Tally returns the distribution of the counts that are not zero, in any order.
func Tally(a *arena.Arena, counts []uint32) Distribution {
	// Nearly all counts are small, and those need no sorting.
	var small [256]int
	sorted := arena.Dirty[uint64](a, len(counts))[:0]
	for _, count := range counts {
		if int(count) < len(small) {
			small[count]++
		} else {
			sorted = append(sorted, uint64(count))
		}
	}
	slices.Sort(sorted)
	slices.Reverse(sorted)
	for count := len(small) - 1; count > 0; count-- {
		for range small[count] {
			sorted = append(sorted, uint64(count))
		}
	}
	return NewDistribution(sorted)
}

// Count returns the number of occurrences of a rank.
func (d Distribution) Count(rank uint64) uint64 {
	return d.From(rank) - d.From(rank+1)
}

// From returns the number of occurrences of a rank and all later ones.
func (d Distribution) From(rank uint64) uint64 {
	if rank >= uint64(len(d.tail)) {
		return 0
	}
	return d.tail[rank]
}

// Bits returns the total length of the codewords, or math.MaxUint64 when one would pass MaxBits.
func (d Distribution) Bits(c code.Code) uint64 {
	counts := c.Counts()
	var total, shorter uint64
	for _, count := range counts[1 : MaxBits+1] {
		total += d.From(shorter)
		shorter += count
		if shorter >= uint64(len(d.tail)) {
			return total
		}
	}
	return math.MaxUint64
}

// Best returns the cheapest code, Fibonacci codes included.
func (d Distribution) Best() code.Code {
	best := d.BestDelimiters()
	for order := 2; order <= highestOrder; order++ {
		if c := named("Fib" + strconv.Itoa(order)); d.Bits(c) < d.Bits(best) {
			best = c
		}
	}
	return best
}

// Likely returns the cheapest of the few codes that usually win, which is quicker than a search.
func (d Distribution) Likely() code.Code {
	best := named("D24+")
	for _, name := range [...]string{"D13+", "D2+", "D235", "D25+", "D3+", "D35+", "D4+"} {
		if c := named(name); d.Bits(c) < d.Bits(best) {
			best = c
		}
	}
	return best
}

// BestDelimiters returns the cheapest multi-delimiter code.
func (d Distribution) BestDelimiters() code.Code {
	best, fewest := delimiterSet{runs: 1 << 2}, uint64(math.MaxUint64)
	try := func(set delimiterSet) bool {
		if set.runs == 0 {
			return false
		}
		cost := d.Bits(set.code())
		if cost >= fewest {
			return false
		}
		best, fewest = set, cost
		return true
	}
	// Every set of short delimiters is tried. Longer ones change little, the less
	// so in a small vocabulary, and are then added or removed one or two at a time.
	exhaustiveRun := min(max(bits.Len(uint(len(d.tail)))-4, 6), 10)
	for runs := uint(2); runs < 2<<exhaustiveRun; runs += 2 {
		try(delimiterSet{runs, false})
		try(delimiterSet{runs, true})
	}
	for improved := true; improved; {
		improved = try(delimiterSet{best.runs, !best.open})
		for run := 1; run < longestRun; run++ {
			for _, change := range [...]uint{1 << run, 3 << run} {
				runs := best.runs ^ change
				improved = try(delimiterSet{runs, false}) || try(delimiterSet{runs, true}) || improved
			}
		}
	}
	return best.code()
}

type delimiterSet struct {
	runs uint
	open bool
}

func (s delimiterSet) code() code.Code {
	name := append(make([]byte, 0, 64), 'd')
	for runs := s.runs; runs != 0; runs &= runs - 1 {
		name = append(strconv.AppendInt(name, int64(bits.TrailingZeros(runs)), 10), '.')
	}
	if s.open {
		name = append(name, '+')
	}
	return named(string(name))
}

func named(name string) code.Code {
	c, err := code.Parse(name)
	if err != nil {
		panic(err) // The names are built in this file.
	}
	return c
}
