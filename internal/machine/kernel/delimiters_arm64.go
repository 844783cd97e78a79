//go:build !purego

package kernel

func delimiters(stream []byte, toggles uint64, ends []uint64, weighted []byte) {
	if active >= neon && len(ends) > 0 && len(ends)%4 == 0 {
		delimitersNEON(stream, toggles, ends, weighted)
		return
	}
	delimitersPortable(stream, toggles, ends, weighted)
}

//go:noescape
func delimitersNEON(stream []byte, toggles uint64, ends []uint64, weighted []byte)
