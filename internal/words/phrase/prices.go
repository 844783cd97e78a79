package phrase

import (
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/pkg/code"
)

const (
	// Prices are in fractions of a bit.
	bit = 16
	// phraseBits is about what a phrase takes in the stored vocabulary, less what it saves as a half of others.
	phraseBits = 14
)

// Counts are looked up by their logarithm, in steps of an eighth of a bit.
const (
	stepUnits = entropy.Log2Unit / 8
	steps     = 32 * 8
)

// prices estimates costs from the real codeword lengths of the text as it stands.
type prices struct {
	total int64 // of the codewords and the phrase table
	// For a count, length is the length of its codeword. Rent is what taking such
	// a codeword costs the others: the rarest entry of that length, and of each
	// longer one, is pushed to a codeword one bit longer.
	length, rent [steps]int64
}

func (t *Text) prices() *prices {
	t.temporary.Reset()
	d := codeword.Tally(t.temporary, t.Counts)
	c := t.code
	if c == (code.Code{}) {
		c = d.Likely()
	}
	used := 0
	for _, count := range t.Counts[t.tokens:] {
		used += int(min(count, 1))
	}
	p := &prices{total: (int64(min(d.Bits(c), 1<<40)) + int64(used)*phraseBits) * bit}

	p.tabulate(c, d)
	return p
}

// tabulate goes from the rarest count to the commonest. Length is always that of a codeword with the
// step's count, and rent the sum of the counts that a new one would push to a longer codeword.
func (p *prices) tabulate(c code.Code, d codeword.Distribution) {
	rarest, shortest, length := rarestByLength(c, d)
	var rent int64
	for step := range steps {
		for length > shortest && stepOf(rarest[length-1]) < step {
			length--
			rent += int64(rarest[length])
		}
		// Blending toward the neighbouring lengths keeps decisions from flipping at each boundary.
		var blend int64
		if low, high := stepOf(rarest[length]), stepOf(rarest[length-1]); high > low {
			blend = int64(bit/2 - bit*(step-low)/(high-low))
		}
		count := int64(8+step%8) << (step / 8) / 8
		p.length[step] = int64(length)*bit + blend
		p.rent[step] = rent*bit - count*blend
	}
}

// rarestByLength returns the count of the last entry with each length of codeword, and the lengths that are in use.
func rarestByLength(c code.Code, d codeword.Distribution) (rarest [codeword.MaxBits + 1]uint32, shortest, longest int) {
	codewords := c.Counts()
	var ranks uint64
	longest = 1
	for length := 1; length <= codeword.MaxBits && d.Count(ranks) > 0; length++ {
		if ranks == 0 {
			shortest = length
		}
		ranks += codewords[length]
		if ranks > 0 {
			rarest[length] = uint32(d.Count(ranks - 1))
		}
		longest = length
	}
	return rarest, shortest, longest
}

func stepOf(count uint32) int { return entropy.Log2(max(count, 1)) / stepUnits % steps }

// use returns the cost of one more use of a symbol with that count.
func (p *prices) use(count uint32) int64 { return p.length[stepOf(count)] }

// entry returns the cost of giving a codeword to a symbol with that count.
func (p *prices) entry(count uint32) int64 {
	step := stepOf(count)
	return int64(count)*p.length[step] + p.rent[step]
}
