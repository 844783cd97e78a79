package kernel

// A tag is a token that carries what a search asks of it. These are the bits that the kernels know.
const (
	// TagSizeShift is where a tag has four bits for the size of its text.
	TagSizeShift = 20
	TagSize      = 15 << TagSizeShift
	TagNewline   = 1 << tagNewlineShift
	// TagFlagsShift moves a slot's spacing flags to their place in a tag.
	TagFlagsShift = 23

	tagNewlineShift = 28
	tagEndsShift    = TagFlagsShift + 6
)

// PickSlack is the room that Pick needs past its indexes.
const PickSlack = 16

// Pick lists the indexes of the tags whose bits in mask are those wanted, and returns their number.
func Pick(tags []uint32, mask, wanted uint32, indexes []uint32) int {
	_ = indexes[len(tags)+PickSlack-1]
	return pick(tags, mask, wanted, indexes)
}

// pickPortable starts at tags[from].
func pickPortable(tags []uint32, from int, mask, wanted uint32, indexes []uint32) int {
	n := 0
	take := func(i int) {
		*item(indexes, n) = uint32(i)
		n += oneIf(*item(tags, i)&mask == wanted)
	}
	i := from
	for ; i < len(tags)-3; i += 4 {
		take(i)
		take(i + 1)
		take(i + 2)
		take(i + 3)
	}
	for ; i < len(tags); i++ {
		take(i)
	}
	return n
}

// SumTags adds up the tags after the first, which are fewer than 1<<24: their sizes with the
// spaces that are implied before them, and their newlines.
func SumTags(tags []uint32) (bytes, newlines int) { return sumTags(tags) }

func sumTagsPortable(tags []uint32) (bytes, newlines int) {
	before := tags[0]
	for _, tag := range tags[1:] {
		bytes += int(tag&TagSize>>TagSizeShift + tag>>1&before>>tagEndsShift&1)
		newlines += int(tag >> tagNewlineShift & 1)
		before = tag
	}
	return bytes, newlines
}
