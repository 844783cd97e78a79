package mdz

import (
	"slices"
	"testing"
)

func TestUnverifiedRangesMoveToTheOriginalText(t *testing.T) {
	known := Range{Offset: 100, Length: 10, OriginalBytes: 30}
	unknown := Range{Offset: 200, OriginalBytes: -1}
	later := Range{Offset: 300, Length: 5, OriginalBytes: 5}
	last := Range{Offset: 400, OriginalBytes: -1}
	for _, c := range []struct{ unverified, want []Range }{
		{[]Range{known, unknown, later}, []Range{{Offset: 100, Length: 30}, {Offset: 220, Length: 50}, {Offset: 370, Length: 5}}},
		{[]Range{unknown, later, last}, []Range{{Offset: 200, Length: 70}, {Offset: 300, Length: 75}, {Offset: 400, Length: 70}}},
	} {
		if got := originalRanges(Recovery{TextBytes: 500, Unverified: c.unverified}, 570); !slices.Equal(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}
