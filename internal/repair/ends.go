package repair

import (
	"slices"
	"sort"

	"github.com/mdz/mdz/internal/container"
)

// A closing is an end section that has been read.
type closing struct {
	container.End
	section container.Section
	// textOffsets holds where the text of each segment starts, and then the size of it all.
	textOffsets []int64
}

func (s *survey) readEnd(section container.Section) (*closing, bool) {
	if !s.spend(section) {
		return nil, false
	}
	end, err := s.parser.End(section)
	if err != nil {
		return nil, false
	}
	offsets := make([]int64, len(end.Index)+1)
	for i, entry := range end.Index {
		offsets[i+1] = offsets[i] + entry.Text.Bytes
	}
	return &closing{End: end, section: section, textOffsets: offsets}, true
}

func (c *closing) textBytes() int64 { return c.textOffsets[len(c.Index)] }

// memberStart is right unless bytes were dropped or inserted in the member.
func (c *closing) memberStart() int64 { return c.section.Offset - c.Offset }

// startBy returns where the member starts if a head is in its place, and whether the head is listed at all.
func (c *closing) startBy(head headSummary) (start int64, listed bool) {
	i, ok := slices.BinarySearch(c.textOffsets[:len(c.Index)], head.textOffset)
	if !ok || c.Index[i].Text != head.text {
		return 0, false
	}
	return head.offset - c.Index[i].Offset, true
}

// A placedEnd is a sound end section, and where it puts its member's start.
type placedEnd struct {
	section     container.Section
	memberStart int64
	// hasMagic says that a member does start there.
	hasMagic bool
}

// holds reports whether an earlier end section lies in this one's member, and so is part of its text.
// Dropped bytes make a member seem to start in the one before, so without a magic number it must hold all of that.
func (e placedEnd) holds(earlier placedEnd) bool {
	if e.hasMagic {
		return earlier.section.Offset > e.memberStart
	}
	return earlier.memberStart > e.memberStart
}

// An endTable holds the end sections from a survey's first search on.
type endTable struct {
	byStart   map[int64]container.Section
	outermost []placedEnd
}

func (s *survey) findEnds() *endTable {
	t := &endTable{byStart: map[int64]container.Section{}}
	for section := range s.headers(span{s.settled, s.size}) {
		if section.Kind != container.KindEnd {
			continue
		}
		end, ok := s.readEnd(section)
		if !ok {
			continue
		}
		e := placedEnd{section: section, memberStart: end.memberStart(), hasMagic: s.hasMagic(end.memberStart())}
		t.byStart[e.memberStart] = section
		for len(t.outermost) > 0 && e.holds(t.outermost[len(t.outermost)-1]) {
			t.outermost = t.outermost[:len(t.outermost)-1]
		}
		t.outermost = append(t.outermost, e)
	}
	return t
}

func (s *survey) hasMagic(at int64) bool {
	return string(s.peek(at, int64(len(container.Magic)))) == container.Magic
}

func (t *endTable) outermostFrom(at int64) []placedEnd {
	first := sort.Search(len(t.outermost), func(i int) bool { return t.outermost[i].section.Offset >= at })
	return t.outermost[first:]
}
