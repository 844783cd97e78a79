//go:build !purego

package kernel

func resolve(r *Resolver, c *CopyCode, parts, marks []uint32) bool {
	if active >= avx2 {
		return resolveAVX2(r, c, parts, marks)
	}
	return resolvePortable(r, c, parts, marks)
}

//go:noescape
func resolveAVX2(r *Resolver, c *CopyCode, parts, marks []uint32) bool
