// Package low23 implements the lower (2,3) representation of integers and its code.
//
// A number x that is coprime with 2 and 3 is 2^n + 3^k·y for one smaller such y,
// where n is one or two less than the place of x's highest bit. Repeating that
// down to 1 or 2 gives a pair (Δ,k) for each step, with Δ = ⌊log2(3^k·y)⌋ − n,
// which is 0, 1 or 2. Every codeword is also one of D2.
package low23

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/mdz/mdz/pkg/code"
	"github.com/mdz/mdz/pkg/code/split"
)

const (
	delimiter = "110"
	// No 64-bit integer comes near these. They bound the work on other input.
	maxWordBits = 512
	maxK        = 64
)

var deltaBits = [3]string{"10", "11", "0"}

// Represent returns the pairs of the n-th number that is coprime with 2 and 3,
// which is 3n − (n mod 2) − 1, from the first step to the last. For n = 1 there are none.
func Represent(n uint64) ([]split.Pair, error) {
	if n == 0 {
		return nil, fmt.Errorf("%w: 0 has no codeword; integers start at 1", code.ErrRange)
	}
	three := big.NewInt(3)
	x := new(big.Int).SetUint64(n)
	x.Sub(x.Mul(x, three), big.NewInt(int64(n%2+1)))
	divisible := func(y *big.Int) bool { return new(big.Int).Mod(y, three).Sign() == 0 }
	var pairs []split.Pair
	for x.BitLen() > 2 {
		exponent := x.BitLen() - 2
		if !divisible(new(big.Int).Sub(x, power(exponent))) {
			exponent--
		}
		x.Sub(x, power(exponent))
		p := split.Pair{Delta: x.BitLen() - 1 - exponent}
		for ; divisible(x); p.K++ {
			x.Div(x, three)
		}
		pairs = append(pairs, p)
	}
	return pairs, nil
}

func power(exponent int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(exponent)) }

// Restore is the inverse of Represent. The error wraps code.ErrRange if the
// integer passes 64 bits, and code.ErrCodeword if the pairs represent none.
func Restore(pairs []split.Pair) (uint64, error) {
	errPairs := fmt.Errorf("%w: no integer has that lower (2,3) representation", code.ErrCodeword)
	x := big.NewInt(1)
	if len(pairs) > 0 && pairs[len(pairs)-1] == (split.Pair{Delta: 2, K: 1}) {
		x.SetInt64(2)
	}
	for _, p := range slices.Backward(pairs) {
		if p.K < 1 || p.Delta < 0 || p.Delta > 2 {
			return 0, errPairs
		}
		x.Mul(x, new(big.Int).Exp(big.NewInt(3), big.NewInt(int64(min(p.K, maxK))), nil))
		if x.Add(x, power(max(0, x.BitLen()-1-p.Delta))); x.BitLen() > 66 {
			break
		}
	}
	n := x.Add(x.Div(x, big.NewInt(3)), big.NewInt(1))
	if !n.IsUint64() {
		return 0, fmt.Errorf("%w: a codeword's integer passes 64 bits", code.ErrRange)
	}
	if again, _ := Represent(n.Uint64()); !slices.Equal(again, pairs) {
		return 0, errPairs
	}
	return n.Uint64(), nil
}

// Groups returns the codeword of n as its groups: the pairs from last to
// first, and the delimiter unless the last group already ends as one.
func Groups(n uint64) ([]string, error) {
	pairs, err := Represent(n)
	if err != nil {
		return nil, err
	}
	var groups []string
	for i, p := range slices.Backward(pairs) {
		ones := p.K - 1
		// One more one keeps these groups from looking like a delimiter.
		if p.Delta == 1 && len(groups) > 0 || p.Delta != 1 && p.K >= 3 && i > 0 {
			ones++
		}
		groups = append(groups, deltaBits[p.Delta]+strings.Repeat("1", ones)+"0")
	}
	if len(pairs) == 0 || pairs[0].K != 3 || pairs[0].Delta == 1 {
		groups = append(groups, delimiter)
	}
	return groups, nil
}

// Encode returns the codeword of n.
func Encode(n uint64) (string, error) {
	groups, err := Groups(n)
	return strings.Join(groups, ""), err
}

// Decode returns the integer of a codeword. Its errors are those of Restore.
func Decode(word string) (uint64, error) {
	errWord := fmt.Errorf("%w: no integer maps to %.200q in Low23", code.ErrCodeword, word)
	var pairs []split.Pair
	for rest := word; rest != "" && rest != delimiter; {
		delta := slices.IndexFunc(deltaBits[:], func(bits string) bool { return strings.HasPrefix(rest, bits) })
		if delta < 0 || len(word) > maxWordBits {
			return 0, errWord
		}
		var ones string
		ones, rest, _ = strings.Cut(rest[len(deltaBits[delta]):], "0")
		p := split.Pair{Delta: delta, K: len(ones) + 1}
		if delta == 1 && len(pairs) > 0 || delta != 1 && len(ones) >= 3 && rest != delimiter {
			p.K--
		}
		pairs = append(pairs, p)
	}
	slices.Reverse(pairs)
	n, err := Restore(pairs)
	if errors.Is(err, code.ErrRange) {
		return 0, err
	}
	if again, _ := Encode(n); err != nil || again != word {
		return 0, errWord
	}
	return n, nil
}
