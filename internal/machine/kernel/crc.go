package kernel

import "hash/crc32"

// CRC32C extends a checksum over more data.
func CRC32C(sum uint32, data []byte) uint32 {
	return crc(sum, data)
}

func crcPortable(sum uint32, data []byte) uint32 {
	// MakeTable returns a shared table. Calling it late keeps it out of start-up.
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), data)
}
