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

	var rarest [codeword.MaxBits + 1]int64 // the count at the end of each length
	var shorter uint64
	counts := c.Counts()
	shortest, longest := 0, 1
	for length := 1; length <= codeword.MaxBits && d.Count(shorter) > 0; length++ {
		if shorter == 0 {
			shortest = length
		}
		if shorter += counts[length]; shorter > 0 {
			rarest[length] = int64(d.Count(shorter - 1))
		}
		longest = length
	}
	length, rent := longest, int64(0)
	for step := range steps {
		for length > shortest && stepOf(uint32(rarest[length-1])) < step {
			length--
			rent += rarest[length]
		}
		// Blending toward the neighbouring lengths keeps decisions from flipping at each boundary.
		var blend int64
		if low, high := stepOf(uint32(rarest[length])), stepOf(uint32(rarest[length-1])); high > low {
			blend = int64(bit/2 - bit*(step-low)/(high-low))
		}
		count := int64(8+step%8) << (step / 8) / 8
		p.length[step], p.rent[step] = int64(length)*bit+blend, rent*bit-count*blend
	}
	return p
}

func stepOf(count uint32) int { return entropy.Log2(max(count, 1)) / stepUnits % steps }

// use returns the cost of one more use of a symbol with that count.
func (p *prices) use(count uint32) int64 { return p.length[stepOf(count)] }

// entry returns the cost of giving a codeword to a symbol with that count.
func (p *prices) entry(count uint32) int64 {
	step := stepOf(count)
	return int64(count)*p.length[step] + p.rent[step]
}
