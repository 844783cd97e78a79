//go:build !amd64 || purego

package kernel

func pick(tags []uint32, mask, wanted uint32, indexes []uint32) int {
	return pickPortable(tags, 0, mask, wanted, indexes)
}

func sumTags(tags []uint32) (bytes, newlines int) { return sumTagsPortable(tags) }
