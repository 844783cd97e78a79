// Package split shows the splittable structure of codewords: each is a whole
// number of groups, and each group encodes a small Δ and a positive k.
package split

import (
	"fmt"
	"strings"

	"github.com/mdz/mdz/pkg/code"
)

// maxK keeps a stray value from making Join allocate without bound.
const maxK = 1 << 20

// A Pair is the content of one group.
//
// In a multi-delimiter code a group is (Δ,k): Δ as one bit, then k-1 ones and a
// zero. In Fib_m it is (k,Δ): k-1 zeros and a one, then Δ ones and a zero. The
// zero is left out after the largest Δ, m-1, which ends the codeword.
type Pair struct{ Delta, K int }

// Split returns the pairs of a codeword.
func Split(c code.Code, word string) ([]Pair, error) {
	if err := c.Check(word); err != nil {
		return nil, err
	}
	var pairs []Pair
	for word != "" {
		var p Pair
		if c.Order() == 0 {
			p = Pair{Delta: int(word[0] - '0'), K: strings.IndexByte(word[1:], '0') + 1}
		} else {
			p.K = strings.IndexByte(word, '1') + 1
			p.Delta = len(word) - p.K - len(strings.TrimLeft(word[p.K:], "1"))
		}
		pairs, word = append(pairs, p), word[len(group(c, p)):]
	}
	return pairs, nil
}

// Groups returns the bits of each pair. The error wraps code.ErrRange for a pair that the code does not have.
func Groups(c code.Code, pairs []Pair) ([]string, error) {
	groups := make([]string, len(pairs))
	for i, p := range pairs {
		if p.K < 1 || p.K > maxK || p.Delta < 0 || p.Delta >= max(c.Order(), 2) {
			return nil, fmt.Errorf("%w: %s has no group with Δ = %d and k = %d", code.ErrRange, c, p.Delta, p.K)
		}
		groups[i] = group(c, p)
	}
	return groups, nil
}

// Join is the inverse of Split. It fails unless the groups make exactly one codeword.
func Join(c code.Code, pairs []Pair) (string, error) {
	groups, err := Groups(c, pairs)
	if err != nil {
		return "", err
	}
	word := strings.Join(groups, "")
	if err := c.Check(word); err != nil {
		return "", err
	}
	return word, nil
}

func group(c code.Code, p Pair) string {
	if c.Order() == 0 {
		return "01"[p.Delta:p.Delta+1] + strings.Repeat("1", p.K-1) + "0"
	}
	bits := strings.Repeat("0", p.K-1) + strings.Repeat("1", 1+p.Delta)
	if p.Delta < c.Order()-1 {
		bits += "0"
	}
	return bits
}
