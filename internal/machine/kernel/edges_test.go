package kernel

import (
	"hash/crc32"
	"math/rand/v2"
	"strconv"
	"testing"
)

// The inputs of FuzzTiersAgree are too short for some forms.
func TestCRCOfLongDataIsTheStandardOne(t *testing.T) {
	onEveryTier(t, func(r *rand.Rand) {
		data, sum := fencedNoise(t, r, 1024*r.IntN(13)+r.IntN(2)*r.IntN(1024)), r.Uint32()
		if got, want := CRC32C(sum, data), crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), data); got != want {
			t.Fatalf("tier %d: %d bytes give %#x, want %#x", active, len(data), got, want)
		}
	})
}

// A reciprocal that is not exact fails first on either side of a multiple of its divisor.
func TestStampSpellsTheDecimalsAroundEveryDivision(t *testing.T) {
	var values []uint64
	for n := uint64(1); n <= 9999; n++ {
		values = append(values, n, n*1e4-1, n*1e4, n*1e11-1, n*1e11)
	}
	var stencils [StencilsPerField]Stencil
	for count := range stencils {
		for at := range len(Slot{}) {
			stencils[count][at] = NoDigit
			if at < count {
				stencils[count][at], stencils[count][len(Slot{})+at] = byte(len(Slot{})-count+at), '0'
			}
		}
		stencils[count][len(Slot{})+SlotText] = byte(count)
	}
	defer func() { active = bestTier() }()
	for active = portable; active <= bestTier(); active++ {
		slots := make([]Slot, len(values))
		if !Stamp(values, make([]uint32, len(values)), []FieldForm{NewFieldForm(false, 15, 0)}, stencils[:], slots) {
			t.Fatalf("tier %d refuses a value", active)
		}
		for i, value := range values {
			if got := string(slots[i].Text(nil)); got != strconv.FormatUint(value, 10) {
				t.Fatalf("tier %d spells %d as %q", active, value, got)
			}
		}
	}
}

func TestExpandStopsAfterTheEntryThatPassesTheLimit(t *testing.T) {
	const entryBytes = 1 + SlotText
	slots := []Slot{{SlotText: StartsSpaced | EndsSpaced | SlotText}}
	onEveryTier(t, func(r *rand.Rand) {
		limit := r.IntN(50 * entryBytes)
		got := Expand(fenced[uint32](t, 200), slots, nil, fenced[byte](t, limit+ExpandSlack))
		// The first entry has no space.
		if want := ((limit+1)/entryBytes+1)*entryBytes - 1; got != want {
			t.Fatalf("tier %d: a limit of %d gives %d, want %d", active, limit, got, want)
		}
	})
}
