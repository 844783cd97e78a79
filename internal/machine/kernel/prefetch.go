package kernel

import "runtime"

// Prefetch brings the indexed elements into the cache, with their misses overlapped.
// It has no other effect, even for an index past the table.
func Prefetch(table []uint64, indexes []uint32) {
	prefetch(table, indexes)
}

func prefetchPortable(table []uint64, indexes []uint32) {
	var sum uint64
	for _, index := range indexes {
		if uint(index) < uint(len(table)) {
			sum += table[index]
		}
	}
	runtime.KeepAlive(sum) // Otherwise the compiler drops the loads.
}
