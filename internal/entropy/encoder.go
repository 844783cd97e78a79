package entropy

import (
	"math"
	"math/bits"
	"slices"
)

// maxLength is the length of the longest Huffman codeword.
const maxLength = 15

// An Encoder makes two passes over the same symbols. It counts them until
// WriteTables is called, and writes them after that.
type Encoder struct {
	alphabet int
	// rows holds each context's counts, and then its codewords as bits<<4 | length.
	rows [][]uint32
	out  *Writer
}

// NewEncoder takes the numbers of contexts and symbols.
func NewEncoder(contexts, alphabet int) *Encoder {
	return &Encoder{alphabet: alphabet, rows: make([][]uint32, contexts)}
}

// Symbol counts or writes a symbol.
func (e *Encoder) Symbol(context, symbol int) {
	if e.out != nil {
		codeword := e.rows[context][symbol]
		e.out.Bits(codeword>>4, uint(codeword&15))
		return
	}
	if e.rows[context] == nil {
		e.rows[context] = make([]uint32, e.alphabet)
	}
	e.rows[context][symbol]++
}

// Number counts or writes a number.
func (e *Encoder) Number(context uint, value uint32) {
	symbol, extra, n := SplitNumber(value)
	e.Symbol(int(context), symbol)
	if e.out != nil {
		e.out.Bits(extra, n)
	}
}

// WriteTables ends the first pass. A context gets a table of its own only
// where that pays, and the others share one.
func (e *Encoder) WriteTables(out *Writer) {
	all, shared := make([]uint32, e.alphabet), make([]uint32, e.alphabet)
	for _, row := range e.rows {
		addCounts(all, row)
	}
	for context, row := range e.rows {
		if row != nil && !paysForTable(row, all) {
			addCounts(shared, row)
			e.rows[context] = nil
		}
	}
	writeTable(out, shared)
	for context, row := range e.rows {
		writeTable(out, row)
		if row == nil {
			e.rows[context] = shared
		}
	}
	e.out = out
}

func addCounts(sums, counts []uint32) {
	for symbol, count := range counts {
		sums[symbol] += count
	}
}

// paysForTable works in integers, so that every processor decides alike.
func paysForTable(counts, all []uint32) bool {
	var total, allTotal uint32
	for symbol, count := range counts {
		total, allTotal = total+count, allTotal+all[symbol]
	}
	var saved int64
	last := -1
	for symbol, count := range counts {
		if count > 0 {
			saved += int64(count) * int64(Log2(allTotal)-Log2(all[symbol])-Log2(total)+Log2(count))
			saved -= int64(gammaBits(symbol-last-1)+6) * Log2Unit
			last = symbol
		}
	}
	return saved > 8*Log2Unit
}

// writeTable replaces counts with codewords.
func writeTable(out *Writer, counts []uint32) {
	var used []int
	for symbol, count := range counts {
		if count > 0 {
			used = append(used, symbol)
		}
	}
	out.Gamma(len(used))
	if len(used) == 0 {
		return
	}
	lengths := codeLengths(counts, used)
	last := -1
	for _, symbol := range used {
		out.Gamma(symbol - last - 1)
		out.Bits(uint32(lengths[symbol]), 4)
		last = symbol
	}
	var perLength [maxLength + 1]uint32
	for _, symbol := range used {
		perLength[lengths[symbol]]++
	}
	next := firstCodewords(&perLength)
	for _, symbol := range used {
		length := lengths[symbol]
		counts[symbol] = reverse(next[length], uint(length))<<4 | uint32(length)
		next[length]++
	}
}

// firstCodewords returns the first codeword of each length in the canonical code.
func firstCodewords(perLength *[maxLength + 1]uint32) (first [maxLength + 1]uint32) {
	for length := 2; length <= maxLength; length++ {
		first[length] = (first[length-1] + perLength[length-1]) << 1
	}
	return first
}

func reverse(codeword uint32, length uint) uint32 {
	return uint32(bits.Reverse16(uint16(codeword))) >> (16 - length)
}

// codeLengths flattens the counts until their Huffman code fits maxLength.
func codeLengths(counts []uint32, used []int) []byte {
	lengths := make([]byte, len(counts))
	order := make([]uint64, len(used))
	for i, symbol := range used {
		order[i] = uint64(counts[symbol])<<32 | uint64(symbol)
	}
	slices.Sort(order)
	weights := make([]uint64, len(used))
	for floor := uint64(1); ; floor *= 2 {
		for i, item := range order {
			weights[i] = max(item>>32, floor)
		}
		if depths := HuffmanLengths(weights); depths[0] <= maxLength {
			for i, item := range order {
				lengths[item&math.MaxUint32] = byte(depths[i])
			}
			return lengths
		}
	}
}

// HuffmanLengths returns the codeword lengths of a Huffman code for weights
// that ascend. The first is the longest. A lone symbol has length 0.
func HuffmanLengths(weights []uint64) []int {
	n := len(weights)
	nodes := append(make([]uint64, 0, 2*n), weights...)
	parent := make([]int, 2*n)
	leaf, inner := 0, n
	for len(nodes) < 2*n-1 {
		var sum uint64
		for range 2 {
			lightest := &inner
			if leaf < n && (inner == len(nodes) || nodes[leaf] <= nodes[inner]) {
				lightest = &leaf
			}
			sum, parent[*lightest] = sum+nodes[*lightest], len(nodes)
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

// Log2Unit is one bit in the results of Log2.
const Log2Unit = 256

// Log2 approximates the logarithm of a positive number to about a hundredth of a bit.
func Log2(x uint32) int {
	whole := bits.Len32(x) - 1
	fraction := int(x << (31 - whole) >> 23 & 0xff)
	return whole*Log2Unit + fraction + fraction*(256-fraction)*89>>16
}
