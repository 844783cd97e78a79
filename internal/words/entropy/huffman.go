package entropy

import (
	"math/bits"
	"slices"
)

// MaxLength is the length of the longest Huffman codeword.
const MaxLength = 15

// Huffman replaces counts with the codewords of a canonical Huffman code of at
// most limit bits, as bits<<4 | length. It returns the symbols that have one.
func Huffman(counts []uint32, limit int) (used []int) {
	order := make([]uint64, 0, 32)
	for symbol, count := range counts {
		if count > 0 {
			order = append(order, uint64(count)<<32|uint64(symbol))
		}
	}
	if len(order) == 0 {
		return nil
	}
	used = make([]int, len(order))
	for i, item := range order {
		used[i] = int(uint32(item))
	}
	slices.Sort(order)
	var perLength [MaxLength + 1]uint32
	for i, length := range limitedLengths(order, limit) {
		counts[uint32(order[i])] = uint32(length)
		perLength[length]++
	}
	next := firstCodewords(&perLength)
	for _, symbol := range used {
		length := counts[symbol]
		counts[symbol] |= reverse(next[length], uint(length)) << lengthBits
		next[length]++
	}
	return used
}

// limitedLengths flattens the counts, which are the top halves of order, until their code fits the limit.
func limitedLengths(order []uint64, limit int) []int {
	weights := make([]uint64, len(order))
	for floor := uint64(1); ; floor *= 2 {
		for i, item := range order {
			weights[i] = max(item>>32, floor)
		}
		if lengths := HuffmanLengths(weights); lengths[0] <= limit {
			return lengths
		}
	}
}

// firstCodewords returns the first codeword of each length in the canonical code.
func firstCodewords(perLength *[MaxLength + 1]uint32) (first [MaxLength + 1]uint32) {
	for length := 2; length <= MaxLength; length++ {
		first[length] = (first[length-1] + perLength[length-1]) << 1
	}
	return first
}

func reverse(codeword uint32, length uint) uint32 {
	return uint32(bits.Reverse16(uint16(codeword))) >> (16 - length)
}

// HuffmanLengths returns the codeword lengths of a Huffman code for weights
// that ascend. The first is the longest. A lone symbol has length 0.
func HuffmanLengths(weights []uint64) []int {
	n := len(weights)
	nodes := append(make([]uint64, 0, 2*n), weights...)
	parent := make([]int, 2*n)
	// Inner nodes are made in ascending order too, so the lightest node heads one of two queues.
	leaf, inner := 0, n
	for len(nodes) < 2*n-1 {
		var sum uint64
		for range 2 {
			lightest := &inner
			if leaf < n && (inner == len(nodes) || nodes[leaf] <= nodes[inner]) {
				lightest = &leaf
			}
			sum += nodes[*lightest]
			parent[*lightest] = len(nodes)
			*lightest++
		}
		nodes = append(nodes, sum)
	}
	// A parent comes after its children, so its entry is a depth by the time they read it.
	for i := len(nodes) - 2; i >= 0; i-- {
		parent[i] = parent[parent[i]] + 1
	}
	return parent[:n]
}
