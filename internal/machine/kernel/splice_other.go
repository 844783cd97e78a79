//go:build (!amd64 && !arm64) || purego

package kernel

func splice(out, draft []byte, from int, holes []uint32, slots []Slot) int {
	return splicePortable(out, draft, from, holes, slots)
}
