//go:build !purego

package kernel

func readValues(r *ValueReader, first ValueStep, fields []uint32, values []uint64) int {
	if active >= avx2 {
		return readValuesBMI(r, first, fields, values)
	}
	return readValuesPortable(r, first, fields, values)
}

//go:noescape
func readValuesBMI(r *ValueReader, first ValueStep, fields []uint32, values []uint64) int
