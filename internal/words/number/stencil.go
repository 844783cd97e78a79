package number

import (
	"strings"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// fillStencils makes the field's stencils, and returns the most digits that leave its text within a slot.
func (f *Field) fillStencils(stencils []kernel.Stencil) (mostDigits int) {
	places := strings.Count(f.picture, string(digitPlace))
	prefix := strings.IndexByte(f.picture, digitPlace)
	mostDigits = places + maxBytes - len(f.picture)
	for digits := range mostDigits + 1 {
		surplus := max(digits-places, 0)
		size := len(f.picture) + surplus
		indexes, added := stencils[digits][:len(kernel.Slot{})], stencils[digits][len(kernel.Slot{}):]
		next := byte(len(indexes) - places - surplus)
		for at := range indexes {
			indexes[at], added[at] = kernel.NoDigit, 0
			// The surplus digits stand where the first place does.
			switch inPicture := at - min(max(at-prefix, 0), surplus); {
			case at >= size:
			case f.picture[inPicture] == digitPlace:
				indexes[at], added[at] = next, '0'
				next++
			default:
				added[at] = f.picture[inPicture]
			}
		}
		added[kernel.SlotText] = f.flags | byte(size)
	}
	return mostDigits
}
