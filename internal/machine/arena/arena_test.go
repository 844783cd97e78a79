package arena

import (
	"slices"
	"testing"
)

func TestArraysDoNotOverlapAndMakeZeroes(t *testing.T) {
	var a Arena
	for range 3 {
		var arrays [][]uint32
		for size := 0; size < 1<<20; size = 3*size + 1 {
			array := Make[uint32](&a, size)
			if len(array) != size || cap(array) != size || slices.ContainsFunc(array, func(x uint32) bool { return x != 0 }) {
				t.Fatalf("an array of %d is not as asked", size)
			}
			for i := range array {
				array[i] = uint32(size)
			}
			arrays = append(arrays, array)
		}
		for _, array := range arrays {
			if slices.ContainsFunc(array, func(x uint32) bool { return int(x) != len(array) }) {
				t.Fatalf("the array of %d was overwritten", len(array))
			}
		}
		a.Reset()
	}
}

func TestValuesAreReusedOnlyAfterAResetAndAreZeroThen(t *testing.T) {
	var a Arena
	first, second := New[string](&a), New[string](&a)
	if first == second {
		t.Error("a value is lent twice")
	}
	*first = "used"
	a.Reset()
	New[int](&a)
	if again := New[string](&a); again != first || *again != "" {
		t.Errorf("got %q at %p, want nothing at %p", *again, again, first)
	}
}

func TestWorkPastTheLimitIsAbandoned(t *testing.T) {
	const limit = 5 << 20
	var a Arena
	var taken int64
	fitted := a.Within(limit, func() {
		for _, from := range slices.Repeat([]*Arena{&a, a.Inner()}, 100) {
			taken += int64(len(Dirty[byte](from, 100_000)))
		}
	})
	if fitted || a.Size() != 0 || taken > limit || taken < limit*9/10 {
		t.Errorf("fitted is %t, with %d bytes taken and %d held", fitted, taken, a.Size())
	}
	for _, size := range []int{3 << 20, 4 << 20} {
		a.Reset()
		if !a.Within(limit, func() { Dirty[byte](&a, size) }) {
			t.Errorf("%d bytes do not fit after earlier work", size)
		}
	}
	if len(Dirty[byte](&a, 2*limit)) != 2*limit {
		t.Error("the limit outlived the work")
	}
}

func TestWithinPassesOnOtherPanics(t *testing.T) {
	defer func() {
		if got := recover(); got != "other" {
			t.Errorf("got %v", got)
		}
	}()
	new(Arena).Within(1, func() { panic("other") })
}

func BenchmarkFreshMemory(b *testing.B) {
	const size = 8 << 20
	b.SetBytes(size)
	for b.Loop() {
		Make[byte](new(Arena), size)
	}
}
