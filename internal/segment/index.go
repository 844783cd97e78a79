package segment

import (
	"bytes"
	"errors"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/index"
)

// An Indexer makes the search indexes of segments, one at a time. The zero Indexer is ready.
type Indexer struct {
	index.Builder
}

// Index returns the contents of the index and of the record of times for a packed text. Both are nil if it is too short.
func (x *Indexer) Index(head *container.Head, text []byte, workers int) (searchIndex, times []byte) {
	blockBytes := make([]int, len(head.Blocks))
	for i, block := range head.Blocks {
		blockBytes[i] = int(block.Text.Bytes)
	}
	times = recordTimes(x.Groups(text, blockBytes), workers)
	x.CompanionBytes = len(times)
	return x.Build(text, blockBytes, head.TextSum, workers), times
}

// CheckIndex returns an error if a segment's index, whose content was loaded with its head, is one that
// a search would have to ignore. An index in a later release's layout passes, as any skippable section does.
func CheckIndex(head *container.Segment) error {
	section := head.SearchIndex
	if section.Content == nil {
		return nil
	}
	x, err := index.Open(bytes.NewReader(section.Content), int64(len(section.Content)))
	if err == nil {
		err = x.CheckPages()
	}
	switch {
	case errors.Is(err, index.ErrLayout):
		return nil
	case err != nil:
		return container.Corrupt(section.Offset, err.Error())
	case !covers(x, head.Text(), head.TextSum):
		return container.Corrupt(section.Offset, "the search index is not that of the segment after it")
	}
	return nil
}

// OpenIndex returns a segment's index without reading its head, or nil if it has none that can be trusted.
func OpenIndex(sections *container.Reader, entry container.IndexEntry) *index.Index {
	section := sections.SearchIndexAt(entry)
	if section.Kind != container.KindSearchIndex {
		return nil
	}
	x, err := index.Open(sections.ContentReader(section), section.ContentBytes())
	if err != nil {
		return nil
	}
	textSum, ok := sections.TextSumAt(entry)
	if !ok || !covers(x, entry.Text, textSum) {
		return nil
	}
	return x
}

func covers(x *index.Index, text container.Extent, textSum uint32) bool {
	var all container.Extent
	for i := range x.Groups {
		all = all.Then(ExtentOf(&x.Groups[i]))
	}
	return all == text && x.TextSum == textSum
}

// ExtentOf returns the extent of a group's text.
func ExtentOf(g *index.Group) container.Extent {
	return container.Extent{Bytes: g.Bytes, Newlines: g.Newlines, Open: g.Open}
}
