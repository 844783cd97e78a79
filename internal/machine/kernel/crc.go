package kernel

import "hash/crc32"

// The assembly works in rows of this size, and pays from a few rows on.
const crcRow = 256

// CRC32C extends a checksum over more data.
func CRC32C(sum uint32, data []byte) uint32 {
	if rows := len(data) &^ (crcRow - 1); active >= avx512 && rows >= 4*crcRow {
		sum, data = crcAVX512(sum, data[:rows]), data[rows:]
	}
	return crcPortable(sum, data)
}

// MakeTable returns a shared table. Calling it late keeps it out of start-up.
func crcPortable(sum uint32, data []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), data)
}
