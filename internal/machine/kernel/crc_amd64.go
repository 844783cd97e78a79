//go:build !purego

package kernel

// The assembly works in rows of this size, and pays from a few rows on.
const crcRow = 256

func crc(sum uint32, data []byte) uint32 {
	whole := len(data) &^ (crcRow - 1)
	if active >= avx512 && whole >= 4*crcRow {
		sum = crcAVX512(sum, data[:whole])
		data = data[whole:]
	}
	return crcPortable(sum, data)
}

//go:noescape
func crcAVX512(sum uint32, data []byte) uint32
