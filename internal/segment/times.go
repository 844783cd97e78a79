package segment

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/index"
	"github.com/mdz/mdz/internal/input/stamp"
	"github.com/mdz/mdz/internal/machine/parallel"
)

// recordTimes returns the record of times of an index's groups, or nil if no line has one.
func recordTimes(groups [][]byte, workers int) []byte {
	summaries := make([]stamp.Summary, len(groups))
	parallel.For(workers, len(groups), func(_, g int) {
		// A search may take a NUL for a line's end, and so reads such a group anyway. That is nearly all of a tar file.
		summaries[g].Inherits = true
		if bytes.IndexByte(groups[g], 0) < 0 {
			summaries[g] = new(stamp.Reader).Summarise(groups[g])
		}
	})
	if !slices.ContainsFunc(summaries, func(s stamp.Summary) bool { return s.Timed > 0 }) {
		return nil
	}
	return stamp.AppendRecord(nil, summaries)
}

// OpenTimes returns a summary of each group of a segment's index, or nil if it has no record of times that can be trusted.
func OpenTimes(sections *container.Reader, entry container.IndexEntry, x *index.Index) []stamp.Summary {
	summaries, _ := stamp.ParseRecord(sections.TimesBefore(sections.SearchIndexAt(entry)), len(x.Groups))
	return summaries
}
