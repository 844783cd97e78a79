package kernel

import "encoding/binary"

const (
	// A codeword is held as its bits above its length.
	codewordShift = 8
	lengthMask    = 63

	// wholeBytes rounds a count of less than 64 bits down to a multiple of 8.
	wholeBytes = 56
)

// PackRoom returns the length of the output that Pack needs for n symbols.
func PackRoom(n int) int { return n*MaxCodewordBits/8 + 16 }

// Pack writes the symbols' codewords to out, lowest bit first, pads the last
// byte with zeros and returns the number of bytes. A codeword is its bits
// shifted left by 8, plus its length. Every symbol must index codewords.
func Pack(symbols []uint32, codewords []uint64, out []byte) int {
	out = out[:PackRoom(len(symbols))]
	return pack(symbols, codewords, out)
}

// packPortable stores eight bytes for every codeword, whole or not, and so needs no branch.
// Between codewords, pending holds the fewer than 8 bits of out[size].
func packPortable(symbols []uint32, codewords []uint64, out []byte) int {
	var pending, count uint64
	size := 0
	for _, symbol := range symbols {
		codeword := *item(codewords, symbol)
		pending |= codeword >> codewordShift << (count & 7)
		count += codeword & lengthMask
		binary.LittleEndian.PutUint64(eight(out, size)[:], pending)
		size += int(count / 8)
		pending >>= count & wholeBytes
		count &= 7
	}
	return size + int(count+7)/8
}
