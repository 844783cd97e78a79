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
