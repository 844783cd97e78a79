package kernel

import (
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/mdz/mdz/pkg/code"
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

// Random streams seldom hold only known codewords, and one unknown sends a whole call to the portable form.
func TestRanksUndoesEveryCodeUpToAMillionEntries(t *testing.T) {
	onEveryTier(t, func(r *rand.Rand) {
		for _, name := range []string{"D1", "D2", "D235", "D2+", "D24+", "D3+", "D4+"} {
			c, err := code.Parse(name)
			if err != nil {
				t.Fatal(err)
			}
			counts, entries := c.Counts(), 1+r.IntN(1<<(1+r.IntN(20)))
			var table RankTable
			table.Init(counts[:], entries)
			weighted, bounds, want := weightedStream(r, counts[:], entries)
			got := fenced[uint32](t, len(want))
			if !table.Ranks(fencedCopy(t, weighted), fencedCopy(t, bounds), got) || !slices.Equal(got, want) {
				t.Fatalf("tier %d, %s with %d entries:\n got %d\nwant %d", active, name, entries, got, want)
			}
		}
	})
}

// weightedStream spells random ranks: a length, and then the bits whose weights add up to the rest.
func weightedStream(r *rand.Rand, counts []uint64, entries int) (weighted []byte, bounds, ranks []uint32) {
	const n = 50
	weighted = make([]byte, n*MaxCodewordBits/8+RanksSlack)
	bounds = []uint32{r.Uint32N(8)}
	for len(ranks) < n {
		rank := r.IntN(1 + (entries-1)>>(r.IntN(2)*r.IntN(20)))
		rest, length := uint64(rank), 0
		for ; rest >= counts[length]; length++ {
			rest -= counts[length]
		}
		start := bounds[len(ranks)]
		for at := range uint32(length) {
			if weight := counts[uint32(length)-1-at]; weight > 0 && weight <= rest {
				rest -= weight
				weighted[(start+at)/8] |= 1 << ((start + at) % 8)
			}
		}
		bounds = append(bounds, start+uint32(length))
		ranks = append(ranks, uint32(uint64(rank)-rest))
	}
	return weighted[:bounds[n]/8+RanksSlack], bounds, ranks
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
