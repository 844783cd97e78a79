//go:build !purego

package kernel

func splice(out, draft []byte, from int, holes []uint32, slots []Slot) int {
	if active >= neon {
		return spliceNEON(out, draft, from, holes, slots)
	}
	return splicePortable(out, draft, from, holes, slots)
}

//go:noescape
func spliceNEON(out, draft []byte, from int, holes []uint32, slots []Slot) int
