//go:build !purego

package kernel

func pick(tags []uint32, mask, wanted uint32, indexes []uint32) int {
	done, n := 0, 0
	if active >= neon && len(tags) >= 8 {
		done = len(tags) &^ 7
		n = pickNEON(tags[:done], mask, wanted, indexes, setBits())
	}
	return n + pickPortable(tags, done, mask, wanted, indexes[n:])
}

func sumTags(tags []uint32) (bytes, newlines int) {
	done := (len(tags) - 1) &^ 7
	if active < neon || done <= 0 {
		return sumTagsPortable(tags)
	}
	bytes, newlines = sumTagsNEON(tags[:1+done])
	lastBytes, lastNewlines := sumTagsPortable(tags[done:])
	return bytes + lastBytes, newlines + lastNewlines
}

//go:noescape
func pickNEON(tags []uint32, mask, wanted uint32, indexes []uint32, lists *[256][8]byte) int

//go:noescape
func sumTagsNEON(tags []uint32) (bytes, newlines int)
