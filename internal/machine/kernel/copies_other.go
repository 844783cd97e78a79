//go:build !amd64 || purego

package kernel

func readCopies(r *CopyReader, c *CopyCode, parts, marks []uint32, copies []Copy) {
	readCopiesPortable(r, c, parts, marks, copies)
}
