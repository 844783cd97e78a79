//go:build !purego

package kernel

func pack(symbols []uint32, codewords []uint64, out []byte) int {
	if active >= avx2 && len(symbols) > 0 {
		return packBMI(symbols, codewords, out)
	}
	return packPortable(symbols, codewords, out)
}

//go:noescape
func packBMI(symbols []uint32, codewords []uint64, out []byte) int
