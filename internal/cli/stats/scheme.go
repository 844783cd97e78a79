package stats

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/pkg/code"
)

// A Scheme is a code, or a baseline whose lengths are computed for the text.
type Scheme struct {
	Name string
	Code code.Code // the zero Code for a baseline
}

// The baselines: Huffman's code on whole entries, the end-tagged dense code and the (s,c)-dense code.
const (
	huffman = "Huffman"
	etdc    = "ETDC"
	scdc    = "SCDC"
)

// ParseScheme takes the name of a code or a baseline, in any letter case.
func ParseScheme(name string) (Scheme, error) {
	for _, baseline := range [...]string{huffman, etdc, scdc} {
		if strings.EqualFold(name, baseline) {
			return Scheme{Name: baseline}, nil
		}
	}
	c, err := code.Parse(name)
	if err != nil {
		return Scheme{}, fmt.Errorf("%w; the baselines are %s, %s and %s", err, huffman, etdc, scdc)
	}
	return Scheme{c.String(), c}, nil
}

func namedSchemes(names ...string) (schemes []Scheme) {
	for _, name := range names {
		scheme, _ := ParseScheme(name) // The names are constants of this package.
		schemes = append(schemes, scheme)
	}
	return schemes
}

// A step is a number of codewords of one length. A list of steps ascends.
type step struct {
	bits  int
	count uint64
}

func codeSteps(c code.Code) (steps []step) {
	for bits, count := range c.Counts() {
		if count > 0 {
			steps = append(steps, step{bits, count})
		}
	}
	return steps
}

// denseSteps is for the byte code in which s values end a codeword and the others continue it.
func denseSteps(stoppers, entries int) (steps []step) {
	count := uint64(stoppers)
	for left := uint64(entries); left > 0; count *= uint64(256 - stoppers) {
		steps = append(steps, step{8 * (len(steps) + 1), count})
		left -= min(left, count)
	}
	return steps
}

func (r *Report) bestStoppers() int {
	best := 0
	fewest := uint64(math.MaxUint64)
	for stoppers := 1; stoppers < 256; stoppers++ {
		bits, _ := r.bits(denseSteps(stoppers, r.Vocabulary))
		if bits < fewest {
			best = stoppers
			fewest = bits
		}
	}
	return best
}

func huffmanSteps(descending []uint64) (steps []step) {
	ascending := slices.Clone(descending)
	slices.Reverse(ascending)
	for _, bits := range slices.Backward(entropy.HuffmanLengths(ascending)) {
		bits = max(bits, 1) // A lone entry still takes a bit.
		if len(steps) == 0 || steps[len(steps)-1].bits != bits {
			steps = append(steps, step{bits: bits})
		}
		steps[len(steps)-1].count++
	}
	return steps
}
