//go:build (!amd64 && !arm64) || purego

package kernel

func findHoles(ends []End, text []byte, holes, fields []uint32) int {
	return findHolesPortable(ends, text, holes, fields)
}
