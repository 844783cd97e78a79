package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func randomTags(t *testing.T, r *rand.Rand, n int) []uint32 {
	t.Helper()
	tags := fenced[uint32](t, n)
	for i := range tags {
		tags[i] = r.Uint32()
	}
	return tags
}

func TestPickListsTheTagsWithTheWantedBits(t *testing.T) {
	onEveryTier(t, func(r *rand.Rand) {
		tags := randomTags(t, r, r.IntN(200))
		mask := uint32(1)<<r.IntN(32) | 1<<r.IntN(32)
		wanted := r.Uint32() & mask
		var want []uint32
		for i, tag := range tags {
			if tag&mask == wanted {
				want = append(want, uint32(i))
			}
		}
		indexes := fenced[uint32](t, len(tags)+PickSlack)
		if got := indexes[:Pick(tags, mask, wanted, indexes)]; !slices.Equal(got, want) {
			t.Fatalf("tier %d: got %d, want %d", active, got, want)
		}
	})
}

func TestSumTagsCountsSizesSpacesAndNewlines(t *testing.T) {
	onEveryTier(t, func(r *rand.Rand) {
		tags := randomTags(t, r, 1+r.IntN(100))
		var bytes, newlines int
		for i, tag := range tags[1:] {
			bytes += int(tag&TagSize>>TagSizeShift) + Spaces(byte(tags[i]>>TagFlagsShift), byte(tag>>TagFlagsShift))
			newlines += int(tag & TagNewline / TagNewline)
		}
		if gotBytes, gotNewlines := SumTags(tags); gotBytes != bytes || gotNewlines != newlines {
			t.Fatalf("tier %d: got %d and %d, want %d and %d", active, gotBytes, gotNewlines, bytes, newlines)
		}
	})
}
