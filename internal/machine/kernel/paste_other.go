//go:build !amd64 || purego

package kernel

func paste(c *Clips, entries []uint32, before byte, text []byte, holes, fields []uint32) (taken, size, count int) {
	return pastePortable(c, entries, before, text, holes, fields)
}
