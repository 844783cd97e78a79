package kernel

import "testing"

func TestACapNeverRaisesTheTier(t *testing.T) {
	for name, want := range map[string][3]tier{
		"":         {portable, vectors, wideVectors},
		"avx512":   {portable, vectors, wideVectors},
		"avx2":     {portable, vectors, vectors},
		"neon":     {portable, vectors, vectors},
		"portable": {portable, portable, portable},
	} {
		for best := range want {
			if got, err := cappedTier(tier(best), name); got != want[best] || err != nil {
				t.Errorf("%q on tier %d gives %d, %v", name, best, got, err)
			}
		}
	}
}

func TestAnUnknownCapIsReportedAndCapsNothing(t *testing.T) {
	if got, err := cappedTier(vectors, "sse2"); got != vectors || err == nil {
		t.Errorf("got %d, %v", got, err)
	}
}
