//go:build !purego

package kernel

func readCopies(r *CopyReader, c *CopyCode, parts, marks []uint32, copies []Copy) {
	if active >= avx2 {
		readCopiesBMI(r, c, parts, marks, copies)
	} else {
		readCopiesPortable(r, c, parts, marks, copies)
	}
}

//go:noescape
func readCopiesBMI(r *CopyReader, c *CopyCode, parts, marks []uint32, copies []Copy)
