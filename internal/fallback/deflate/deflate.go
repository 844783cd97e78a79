// Package deflate packs a short text in the format of RFC 1951.
//
// On a few kilobytes zstd is up to a tenth larger than gzip, and Go's encoders
// take longer to set up than all the rest of a run. They also skip matches of
// three bytes, which is the size of a Chinese character. Hence this small one.
package deflate

import (
	"math/bits"

	"github.com/mdz/mdz/internal/words/entropy"
)

const (
	// WindowBytes is as far as a match reaches back.
	WindowBytes = 32 << 10
	// MaxBytes is the longest text that Compress takes.
	MaxBytes = 8 * WindowBytes

	endOfBlock      = 256
	literalSymbols  = 286
	distanceSymbols = 30
)

// Compress returns text as one block with its own Huffman codes.
func Compress(text []byte) []byte {
	steps := parse(text)
	var tables [literalSymbols + distanceSymbols]uint32
	literals, distances := tables[:literalSymbols], tables[literalSymbols:]
	// A code needs two symbols to be complete.
	literals[0], literals[endOfBlock], distances[0], distances[1] = 1, 1, 1, 1
	for _, s := range steps {
		symbol, _, _ := s.literalSymbol()
		literals[symbol]++
		if s.distance > 0 {
			symbol, _, _ = entropy.SplitNumber(uint32(s.distance - 1))
			distances[symbol]++
		}
	}
	entropy.Huffman(literals, 15)
	entropy.Huffman(distances, 15)

	out := entropy.NewWriter(len(text) / 2)
	writeHeader(out, tables[:])
	for _, s := range steps {
		symbol, extra, n := s.literalSymbol()
		out.Codeword(literals[symbol])
		out.Bits(extra, n)
		if s.distance > 0 {
			symbol, extra, n = entropy.SplitNumber(uint32(s.distance - 1))
			out.Codeword(distances[symbol])
			out.Bits(extra, n)
		}
	}
	out.Codeword(literals[endOfBlock])
	return out.Bytes()
}

// literalSymbol returns a step's first symbol, and the value and count of the bits that follow it.
func (s step) literalSymbol() (symbol int, extra uint32, n uint) {
	switch {
	case s.distance == 0:
		return int(s.value), 0, 0
	case s.value == maxMatch:
		return literalSymbols - 1, 0, 0
	}
	length := uint32(s.value - minMatch)
	n = uint(max(bits.Len32(length), 3) - 3)
	return endOfBlock + 1 + int(length>>n) + 4*int(n), length & (1<<n - 1), n
}

// writeHeader sends the codeword lengths, with runs shortened, in a Huffman code of their own.
func writeHeader(out *entropy.Writer, tables []uint32) {
	type run struct{ symbol, extra, n uint32 }
	runs := make([]run, 0, literalSymbols+distanceSymbols)
	counts := [19]uint32{0: 1, 18: 1}
	for at := 0; at < len(tables); {
		length, same := tables[at]&15, 1
		for at+same < len(tables) && tables[at+same]&15 == length && same < 138 {
			same++
		}
		r := run{symbol: length}
		switch {
		case length == 0 && same >= 11:
			r = run{18, uint32(same - 11), 7}
		case length == 0 && same >= 3:
			r = run{17, uint32(same - 3), 3}
		case same >= 3 && at > 0 && tables[at-1]&15 == length:
			same = min(same, 6)
			r = run{16, uint32(same - 3), 2}
		default:
			same = 1
		}
		runs = append(runs, r)
		at += same
		counts[r.symbol]++
	}
	entropy.Huffman(counts[:], 7)

	const lastDynamicBlock = 0b101
	out.Bits(lastDynamicBlock, 3)
	out.Bits(literalSymbols-257, 5)
	out.Bits(distanceSymbols-1, 5)
	out.Bits(uint32(len(counts)-4), 4)
	for _, symbol := range [...]int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15} {
		out.Bits(counts[symbol]&15, 3)
	}
	for _, r := range runs {
		out.Codeword(counts[r.symbol])
		out.Bits(r.extra, uint(r.n))
	}
}
