package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// A division by a reciprocal goes wrong first just beside a multiple of its divisor.
func TestDigitsAreExactBesideRoundNumbers(t *testing.T) {
	stencils := make([]Stencil, StencilsPerField)
	for i := range stencils {
		for at := range len(Slot{}) {
			stencils[i][at], stencils[i][len(Slot{})+at] = byte(at), '0'
		}
	}
	forms := []FieldForm{NewFieldForm(false, SlotText, 0)}
	onEveryTier(t, func(r *rand.Rand) {
		values := []uint64{0, 1e15 - 1}
		for unit := uint64(10); unit < 1e15; unit *= 10 {
			for _, round := range [...]uint64{unit, 1e15 - unit, unit * (1 + r.Uint64N(1e15/unit-1))} {
				values = append(values, round-1, round)
			}
		}
		fields, slots := fenced[uint32](t, len(values)), fenced[Slot](t, len(values))
		if !Stamp(fencedCopy(t, values), fields, forms, stencils, slots) {
			t.Fatal("a number of 15 digits was refused")
		}
		for i, value := range values {
			if got, want := string(slots[i][:]), fmt.Sprintf("%016d", value); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
		for _, values[0] = range [...]uint64{1e15, 1 << 52, 1<<64 - 1} {
			if Stamp(values, fields, forms, stencils, slots) {
				t.Errorf("%d was not refused", values[0])
			}
		}
	})
}
