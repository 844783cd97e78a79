//go:build !purego

package kernel

func stamp(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool {
	if active >= neon && len(values) > 0 {
		return stampNEON(values, fields, forms, stencils, slots)
	}
	return stampPortable(values, fields, forms, stencils, slots)
}

//go:noescape
func stampNEON(values []uint64, fields []uint32, forms []FieldForm, stencils []Stencil, slots []Slot) bool
