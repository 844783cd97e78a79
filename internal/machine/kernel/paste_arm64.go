//go:build !purego

package kernel

func paste(c *Clips, entries []uint32, before byte, text []byte, holes, fields []uint32) (taken, size, count int) {
	if active >= neon {
		return pasteNEON(c, entries, before, text, holes, fields)
	}
	return pastePortable(c, entries, before, text, holes, fields)
}

//go:noescape
func pasteNEON(c *Clips, entries []uint32, before byte, text []byte, holes, fields []uint32) (taken, size, count int)
