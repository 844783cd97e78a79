package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func onEveryTier(t *testing.T, check func(r *rand.Rand)) {
	t.Helper()
	defer func() { active = bestTier() }()
	for active = portable; active <= bestTier(); active++ {
		for seed := range uint64(20) {
			check(rand.New(rand.NewPCG(seed, 0)))
		}
	}
}

func fencedNoise(t *testing.T, r *rand.Rand, size int) []byte {
	t.Helper()
	text := fenced[byte](t, size)
	for i := range text {
		text[i] = byte(r.Uint32())
	}
	return text
}

func TestInRangeMarksJustTheRange(t *testing.T) {
	onEveryTier(t, func(r *rand.Rand) {
		text := fencedNoise(t, r, 64*r.IntN(9))
		mask := fenced[uint64](t, len(text)/64)
		low := byte(r.IntN(128))
		high := low + byte(r.IntN(128-int(low)))
		InRange(text, low, high, mask)
		for i, b := range text {
			if marked := mask[i/64]>>(i%64)&1 != 0; marked != (b >= low && b <= high) {
				t.Fatalf("tier %d: %#x in %#x to %#x is %t", active, b, low, high, marked)
			}
		}
	})
}

func TestGramSetGetsJustTheKeysOfItsGrams(t *testing.T) {
	onEveryTier(t, func(r *rand.Rand) {
		text := fencedNoise(t, r, r.IntN(500))
		size := 1 + r.IntN(8)
		keyBits := 6 + r.IntN(16)
		got := GramSet(fenced[uint64](t, 1<<keyBits/64))
		want := NewGramSet(keyBits)
		var starts []uint32
		for start := 0; start+8 <= len(text); start += 1 + r.IntN(2) {
			var gram [8]byte
			for i, b := range text[start : start+size] {
				gram[i] = b ^ 0x20
			}
			key := GramKey(gram[:], size, keyBits)
			want[key/64] |= 1 << (key % 64)
			starts = append(starts, uint32(start))
		}
		got.Add(text, fencedCopy(t, starts), size)
		if !slices.Equal(got, want) {
			t.Fatalf("tier %d: wrong keys for grams of %d bytes", active, size)
		}
	})
}
