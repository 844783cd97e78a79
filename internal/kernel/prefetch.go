package kernel

// Prefetch starts to load the indexed elements into the cache, where the processor can be asked to. It has no other effect.
func Prefetch(table []uint64, indexes []uint32) {
	if active >= avx2 && len(indexes) > 0 {
		prefetchEach(table, indexes)
	}
}
