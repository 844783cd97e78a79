package integer

import (
	"math"
	"math/bits"
	"strings"
)

// After 1, whose codeword is the ones alone, a Fibonacci codeword is digits, a
// zero and the ones. Integers take them in order of length. Within a length the
// digits count in the Fibonacci numbers of that order, lowest first.

// weights returns, for each i, the number of digit strings of length i, which
// is also the weight of digit i. The last is cut down to fit 64 bits.
func weights(order int) []uint64 {
	list := []uint64{1}
	for {
		var sum, carry uint64
		if len(list) < order {
			sum = 1
		}
		for _, weight := range list[max(0, len(list)-order):] {
			if sum, carry = bits.Add64(sum, weight, 0); carry != 0 {
				return append(list, math.MaxUint64)
			}
		}
		list = append(list, sum)
	}
}

func encodeFibonacci(order int, n uint64) string {
	ones := strings.Repeat("1", order)
	if n == 1 {
		return ones
	}
	weight := weights(order)
	index, length := n-2, 0
	for ; index >= weight[length]; length++ {
		index -= weight[length]
	}
	digits := []byte(strings.Repeat("0", length+1))
	for i := length - 1; i >= 0; i-- {
		if index >= weight[i] {
			digits[i], index = '1', index-weight[i]
		}
	}
	return string(digits) + ones
}

func decodeFibonacci(order int, word string) (uint64, error) {
	if len(word) == order {
		return 1, nil
	}
	weight, digits := weights(order), word[:len(word)-order-1]
	if len(digits) >= len(weight) {
		return 0, overflow()
	}
	n := uint64(2)
	for i := range len(digits) {
		// Once for all the codewords that have i digits, and again if this digit is set.
		for range 1 + digits[i] - '0' {
			var carry uint64
			if n, carry = bits.Add64(n, weight[i], 0); carry != 0 {
				return 0, overflow()
			}
		}
	}
	return n, nil
}
