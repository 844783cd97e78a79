//go:build !purego

package kernel

// The slots of rare entries miss the cache, so each is fetched this many ranks ahead.
const expandAhead = 32

func expand(ranks []uint32, slots []Slot, long, out []byte, limit int) int {
	if active < neon {
		return expandPortable(ranks, slots, long, out, limit)
	}
	read, written := expandNEON(ranks, slots, long, out, limit)
	return expandRest(ranks, slots, long, out, limit, read, written)
}

//go:noescape
func expandNEON(ranks []uint32, slots []Slot, long, out []byte, limit int) (read, written int)
