package stats

import (
	"fmt"
	"math"
	"slices"

	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/pkg/code"
)

// A Report compares schemes on one text.
type Report struct {
	Tokens     uint64
	Vocabulary int
	Entropy    float64 // in bits a token
	Results    []Result

	counts       []uint64 // descending
	distribution codeword.Distribution
}

// A Result is what one scheme does on the text. Percentages are 0 where their base is.
type Result struct {
	Scheme
	BitsPerToken, ExcessPercent, VersusFib3Percent float64
	// Bytes is the size of the codewords, without the vocabulary.
	Bytes uint64
	// Stoppers is the s of SCDC.
	Stoppers int
	// Best marks the delimiter set that a search found.
	Best bool

	steps []step
}

// Compare measures the schemes. Given none, it takes the paper's five, the best delimiter set and the baselines.
func (v *Vocabulary) Compare(schemes []Scheme) (*Report, error) {
	r := &Report{Vocabulary: len(v.counts), counts: v.descending()}
	r.distribution = codeword.NewDistribution(slices.Clone(r.counts))
	r.Tokens = r.distribution.From(0)
	for _, count := range r.counts {
		r.Entropy += float64(count) / float64(r.Tokens) * r.idealBits(count)
	}

	var best code.Code
	if len(schemes) == 0 {
		best = r.distribution.BestDelimiters()
		schemes = defaultSchemes(best)
	}
	fib3, _ := r.bits(codeSteps(namedSchemes("Fib3")[0].Code))
	for _, scheme := range schemes {
		result := r.lengths(scheme)
		bits, ok := r.bits(result.steps)
		if !ok {
			return nil, fmt.Errorf("%s has too few codewords of up to %d bits for a vocabulary of %d", scheme.Name, code.MaxBits, r.Vocabulary)
		}
		result.Bytes = (bits + 7) / 8
		result.BitsPerToken = float64(bits) / float64(max(r.Tokens, 1))
		result.ExcessPercent = percentOver(result.BitsPerToken, r.Entropy)
		result.VersusFib3Percent = percentOver(float64(bits), float64(fib3))
		result.Best = scheme.Name == best.String()
		r.Results = append(r.Results, result)
	}
	return r, nil
}

func defaultSchemes(best code.Code) []Scheme {
	schemes := namedSchemes("Fib3", "D2", "D23", "D235", "D245")
	found := Scheme{best.String(), best}
	if !slices.Contains(schemes, found) {
		schemes = append(schemes, found)
	}
	return append(schemes, namedSchemes(huffman, etdc, scdc)...)
}

func (r *Report) idealBits(count uint64) float64 {
	return math.Log2(float64(r.Tokens) / float64(count))
}

func percentOver(value, base float64) float64 {
	if base == 0 {
		return 0
	}
	return 100 * (value - base) / base
}

func (r *Report) lengths(scheme Scheme) Result {
	result := Result{Scheme: scheme}
	switch scheme.Name {
	case huffman:
		result.steps = huffmanSteps(r.counts)
	case etdc:
		result.steps = denseSteps(128, r.Vocabulary)
	case scdc:
		result.Stoppers = r.bestStoppers()
		result.steps = denseSteps(result.Stoppers, r.Vocabulary)
	default:
		result.steps = codeSteps(scheme.Code)
	}
	return result
}

// bits reports false when the steps run out before the vocabulary does.
func (r *Report) bits(steps []step) (total uint64, ok bool) {
	var rank uint64
	for _, s := range steps {
		total += uint64(s.bits) * (r.distribution.From(rank) - r.distribution.From(rank+s.count))
		rank += s.count
	}
	return total, rank >= uint64(r.Vocabulary)
}

// BestCode returns the real code that did best, or else the best delimiter set.
func (r *Report) BestCode() code.Code {
	var best *Result
	for i := range r.Results {
		result := &r.Results[i]
		isBaseline := result.Code == code.Code{}
		if !isBaseline && (best == nil || result.BitsPerToken < best.BitsPerToken) {
			best = result
		}
	}
	if best == nil {
		return r.distribution.BestDelimiters()
	}
	return best.Code
}

// MaxExcess returns the largest excess, and at least a little, to scale a chart by.
func (r *Report) MaxExcess() float64 {
	most := 0.1
	for _, result := range r.Results {
		most = max(most, result.ExcessPercent)
	}
	return most
}
