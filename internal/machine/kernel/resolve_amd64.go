//go:build !purego

package kernel

func resolve(r *CopyReader, c *CopyCode, tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (n int, ok bool) {
	if active >= avx2 {
		return resolveAVX2(r, c, tokens, limit, parts, marks)
	}
	readCopiesPortable(r, c, parts, marks, copies)
	return resolvePortable(tokens, limit, parts, marks, copies)
}

//go:noescape
func resolveAVX2(r *CopyReader, c *CopyCode, tokens []uint32, limit int, parts, marks []uint32) (n int, ok bool)
