//go:build !purego

package kernel

func prefetch(table []uint64, indexes []uint32) {
	if active >= neon && len(indexes) > 0 {
		prefetchEach(table, indexes)
		return
	}
	prefetchPortable(table, indexes)
}

//go:noescape
func prefetchEach(table []uint64, indexes []uint32)
