//go:build !purego

package kernel

func stamp(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool {
	if active >= avx2 && len(values) >= 4 {
		return stampAVX2(values, fields, forms, stencils, slots)
	}
	return stampPortable(values, fields, forms, stencils, slots)
}

//go:noescape
func stampAVX2(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool
