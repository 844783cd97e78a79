//go:build !purego

package kernel

func splice(out, draft []byte, from int, holes []uint32, slots []Slot) int {
	if active >= avx2 {
		return spliceAVX2(out, draft, from, holes, slots)
	}
	return splicePortable(out, draft, from, holes, slots)
}

//go:noescape
func spliceAVX2(out, draft []byte, from int, holes []uint32, slots []Slot) int
