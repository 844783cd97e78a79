//go:build !amd64 || purego

package kernel

func resolve(tokens []uint32, limit int, parts, marks []uint32, copies []Copy) (n int, ok bool) {
	return resolvePortable(tokens, limit, parts, marks, copies)
}
