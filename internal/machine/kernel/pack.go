package kernel

import "encoding/binary"

// PackRoom returns the length of the output that Pack needs for n symbols.
func PackRoom(n int) int { return n*MaxCodewordBits/8 + 16 }

// Pack writes the symbols' codewords to out, lowest bit first, pads the last
// byte with zeros and returns the number of bytes. A codeword is its bits
// shifted left by 8, plus its length. Every symbol must index codewords.
func Pack(symbols []uint32, codewords []uint64, out []byte) int {
	out = out[:PackRoom(len(symbols))]
	if active >= avx2 && len(symbols) > 0 {
		return packBMI(symbols, codewords, out)
	}
	return packPortable(symbols, codewords, out)
}

func packPortable(symbols []uint32, codewords []uint64, out []byte) int {
	var pending, count uint64
	n := 0
	for _, symbol := range symbols {
		codeword := codewords[symbol]
		pending |= codeword >> 8 << (count & 7)
		count += codeword & 63
		binary.LittleEndian.PutUint64(out[n:n+8], pending)
		n += int(count / 8)
		pending >>= count & 56
		count &= 7
	}
	return n + int(count+7)/8
}
