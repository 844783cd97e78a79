package kernel

import "hash/crc32"

// The assembly works in rows of this size, and pays from a few rows on.
const crcRow = 256

// CRC32C extends a checksum over more data.
func CRC32C(sum uint32, data []byte) uint32 {
	whole := len(data) &^ (crcRow - 1)
	if active >= avx512 && whole >= 4*crcRow {
		sum = crcAVX512(sum, data[:whole])
		data = data[whole:]
	}
	return crcPortable(sum, data)
}

func crcPortable(sum uint32, data []byte) uint32 {
	// MakeTable returns a shared table. Calling it late keeps it out of start-up.
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), data)
}
