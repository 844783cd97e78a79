// Package radix sorts by 64-bit keys. It is several times as fast as a
// comparison sort on a vocabulary, and it is stable.
package radix

import (
	"cmp"
	"slices"
)

// An Item is a key and a value.
type Item [2]uint64

const (
	digitBits = 11
	// Below this many items, clearing the counters costs more than comparing.
	fewItems = 200
)

// Sort orders items by ascending key. Spare is scratch space of at least the same length.
func Sort(items, spare []Item) {
	if len(items) < fewItems {
		slices.SortStableFunc(items, func(a, b Item) int { return cmp.Compare(a[0], b[0]) })
		return
	}
	var varying uint64
	for i := range items {
		varying |= items[i][0] ^ items[0][0]
	}
	from, to := items, spare[:len(items)]
	for shift := 0; varying>>shift != 0; shift++ {
		if varying>>shift&1 != 0 {
			distribute(from, to, uint(shift))
			from, to, shift = to, from, shift+digitBits-1
		}
	}
	if &from[0] != &items[0] {
		copy(items, from)
	}
}

func distribute(from, to []Item, shift uint) {
	const mask = 1<<digitBits - 1
	var next [mask + 1]uint32
	for i := range from {
		next[from[i][0]>>(shift&63)&mask]++
	}
	var total uint32
	for digit, count := range next {
		next[digit], total = total, total+count
	}
	for _, item := range from {
		digit := item[0] >> (shift & 63) & mask
		to[next[digit]] = item
		next[digit]++
	}
}
