//go:build !purego

package kernel

func pick(tags []uint32, mask, wanted uint32, indexes []uint32) int {
	done, n := len(tags)&^15, 0
	switch {
	case active < avx2 || done == 0:
		done = 0
	case active >= avx512:
		n = pickAVX512(tags[:done], mask, wanted, indexes, setBits())
	default:
		n = pickAVX2(tags[:done], mask, wanted, indexes, setBits())
	}
	return n + pickPortable(tags, done, mask, wanted, indexes[n:])
}

func sumTags(tags []uint32) (bytes, newlines int) {
	done := (len(tags) - 1) &^ 7
	if active < avx2 || done <= 0 {
		return sumTagsPortable(tags)
	}
	bytes, newlines = sumTagsAVX2(tags[:1+done])
	lastBytes, lastNewlines := sumTagsPortable(tags[done:])
	return bytes + lastBytes, newlines + lastNewlines
}

//go:noescape
func pickAVX2(tags []uint32, mask, wanted uint32, indexes []uint32, lists *[256][8]byte) int

//go:noescape
func pickAVX512(tags []uint32, mask, wanted uint32, indexes []uint32, lists *[256][8]byte) int

//go:noescape
func sumTagsAVX2(tags []uint32) (bytes, newlines int)
