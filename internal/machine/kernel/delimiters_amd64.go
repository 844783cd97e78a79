//go:build !purego

package kernel

func delimiters(stream []byte, toggles uint64, ends []uint64, weighted []byte) {
	if active >= avx2 && len(ends) > 0 && len(ends)%4 == 0 {
		delimitersAVX2(stream, toggles, ends, weighted)
		return
	}
	delimitersPortable(stream, toggles, ends, weighted)
}

//go:noescape
func delimitersAVX2(stream []byte, toggles uint64, ends []uint64, weighted []byte)
