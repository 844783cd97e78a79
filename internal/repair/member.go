package repair

import "github.com/mdz/mdz/internal/container"

// A member is what is known of the one at hand.
type member struct {
	start int64 // or nowhere
	// text is the size of the text so far, with what is missing.
	text int64
	last headSummary // zero before the first segment
	// end is set once it has been searched for and found. It vouches for segments as far as run is confirmed.
	end *closing
	run *run
}

// A headSummary is what outlives a head.
type headSummary struct {
	offset, textOffset int64
	text               container.Extent
	// hasModel is false for the methods of data that hardly compresses. Only there
	// is a segment of an mdz file in the text likely to have the same measures.
	hasModel bool
}

func summarize(head *container.Segment) headSummary {
	return headSummary{offset: head.Offset, textOffset: head.TextOffset, text: head.Text(), hasModel: len(head.Model) > 0}
}

func (m *member) hasSegments() bool { return m.last.text.Bytes > 0 }

// A memberStart is where a member is due, going by a run.
type memberStart struct {
	offset int64
	run    *run
}

func (m *member) isClosedBy(end *closing) bool {
	if m.end != nil {
		return end.section.Offset == m.end.section.Offset
	}
	return end.textBytes() == m.text && m.isListedIn(end)
}

// isListedIn goes by the last segment, if there is one.
func (m *member) isListedIn(end *closing) bool {
	_, listed := end.startBy(m.last)
	return listed || !m.hasSegments()
}
