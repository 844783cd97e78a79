package kernel

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
)

const testFields = 4

func randomForms(r *rand.Rand) (forms []FieldForm) {
	for range testFields {
		forms = append(forms, NewFieldForm(r.IntN(2) == 0, 15-r.IntN(20)/19, [...]byte{0, 0, 7, 39}[r.IntN(4)]))
	}
	return forms
}

func fieldsOf(t *testing.T, data []byte) []uint32 {
	fields := fenced[uint32](t, len(data))
	for i, b := range data {
		fields[i] = uint32(b % testFields)
	}
	return fields
}

func runStamp(t *testing.T, data []byte, r *rand.Rand) string {
	stencils := make([]Stencil, testFields*StencilsPerField)
	for i := range stencils {
		for j := range len(Slot{}) {
			stencils[i][j] = [2]byte{byte(r.IntN(16)), NoDigit}[r.IntN(2)]
			stencils[i][len(Slot{})+j] = byte(r.IntN(200))
		}
		// Real stencils mostly take the last few digits and no more.
		if taken := r.IntN(8); taken < 6 {
			copy(stencils[i][:], bytes.Repeat([]byte{NoDigit}, len(Slot{})-r.IntN(2)*r.IntN(len(Slot{}))))
			copy(stencils[i][:], []byte{11, 12, 13, 14, 15}[5-taken:])
		}
	}
	values := fenced[uint64](t, len(data))
	for i := range values {
		// Few are too long, so that most are reached.
		values[i] = r.Uint64() >> (18*min(r.IntN(500), 1) + r.IntN(47))
	}
	slots := fenced[Slot](t, len(values))
	if !Stamp(values, fieldsOf(t, data), randomForms(r), stencils, slots) {
		return "too long"
	}
	return fmt.Sprint(slots)
}

func runValues(t *testing.T, data []byte, r *rand.Rand) string {
	randomStep := func() ValueStep {
		if recent := r.UintN(2 * RecentValues); recent < RecentValues {
			return NewValueStep(r.UintN(16), 0, recent, 0)
		}
		return NewValueStep(r.UintN(16), r.UintN(57), RecentValues, r.UintN(64))
	}
	reader := ValueReader{
		Side: fenced[byte](t, len(data)*MostValueBits/8+9), Steps: make([]ValueStep, testFields<<StepBits),
		Forms: randomForms(r), Shelves: fenced[uint64](t, testFields*ShelfWords),
	}
	copy(reader.Side, bytes.Repeat(data, MostValueBits/8))
	for i := range reader.Steps {
		reader.Steps[i] = randomStep()
	}
	reader.Steps[r.IntN(len(reader.Steps))] = NoStep
	reader.Restart()
	fields, values := fieldsOf(t, data), fenced[uint64](t, len(data))
	var stops []int
	for done := 0; done < len(fields); {
		done += reader.Read(randomStep(), fields[done:], values[done:])
		stops = append(stops, done)
	}
	return fmt.Sprint(stops, reader.Place, reader.Shelves, values)
}
