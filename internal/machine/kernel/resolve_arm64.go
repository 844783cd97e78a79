//go:build !purego

package kernel

func resolve(r *CopyReader, c *CopyCode, tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (n int, ok bool) {
	readCopies(r, c, parts, marks, copies)
	if active >= neon {
		return resolveNEON(tokens, limit, parts, marks, copies)
	}
	return resolvePortable(tokens, limit, parts, marks, copies)
}

//go:noescape
func resolveNEON(tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (n int, ok bool)
