package repair

import (
	"iter"
	"sort"

	"github.com/mdz/mdz/internal/container"
)

const (
	// maxRivals is how many end sections are asked whether they are a member's own.
	maxRivals = 256
	// nowhere is the start of a member that was entered in the middle. Dropped bytes can make a real one negative.
	nowhere = -1 << 60
)

// search finds the way again, and reports whether there was anything left to take.
//
// An end section lists its member's segments, and so tells them from any in their
// text. Where none does, a head is taken on trial, as the start of a new run.
func (s *survey) search() bool {
	if s.ends == nil {
		s.ends = s.findEnds()
	}
	if s.member.end == nil || s.member.end.section.Offset < s.settled {
		s.member.end = s.ownEnd()
	}
	if s.member.end == nil {
		if !s.run.confirmed {
			s.missing = Unknown
		}
		later := s.ends.outermostFrom(s.settled)
		if len(later) == 0 {
			return s.takeStray(s.size)
		}
		if s.takeStray(later[0].memberStart) {
			return true
		}
		if !s.adopt(later[0]) {
			return false
		}
	}
	if !s.takeListed() {
		s.resume(s.member.run, s.member.end.section.Offset)
		s.takeEnd(s.member.end)
	}
	return true
}

// resume goes on in a run, from an offset that was searched for.
func (s *survey) resume(r *run, at int64) {
	s.run = r
	s.unbrokenFrom = at
}

func (s *survey) newRun(at int64) *run {
	// After a torn write, the next member starts within what is due. A section that cannot be read claims a header.
	due, _ := s.parser.Section(s.expected)
	return &run{inside: at < s.damagedTo, adrift: at > s.expected+due.Bytes()}
}

// ownEnd returns the end section of the member at hand, or nil. That is one which puts the
// member's start at the right byte, or which agrees with what was seen of the member.
func (s *survey) ownEnd() *closing {
	m := &s.member
	exact, ok := s.ends.byStart[m.start]
	if ok && exact.Offset >= s.settled {
		end, ok := s.readEnd(exact)
		if ok && m.isListedIn(end) {
			return end
		}
	}
	latestStart := m.start
	if m.start == nowhere {
		latestStart = m.last.offset
	}
	rivals := s.ends.outermostFrom(s.settled)
	for _, rival := range rivals[:min(len(rivals), maxRivals)] {
		if rival.hasMagic && rival.memberStart > latestStart {
			continue
		}
		end, ok := s.readEnd(rival.section)
		if !ok {
			continue
		}
		start, agrees := s.startBy(end)
		if !agrees || !s.mayHaveGrown(end, end.memberStart()-start) {
			continue
		}
		// Data that hardly compresses is cut in much the same segments as an mdz file of it. So an end
		// section that is out of place cannot vouch for further segments until it is shown to be the file's own.
		if start != end.memberStart() && m.hasSegments() && !m.last.hasModel && end.textBytes() > m.text {
			m.run = new(run)
		}
		return end
	}
	return nil
}

// mayHaveGrown reports whether bytes inserted in the member best explain that an end section is so much later than due.
// It could also be that of a later copy of the member, or of a file in the text with much the same bytes.
func (s *survey) mayHaveGrown(end *closing, extraBytes int64) bool {
	if extraBytes > end.Offset/2 {
		return false
	}
	if extraBytes <= 0 || s.member.last.hasModel {
		return true
	}
	memberEnd := end.section.End() + end.TrailerBytes
	return s.endsFile(memberEnd) || s.hasMagic(memberEnd)
}

// startBy returns where the member starts, going by the last that was seen of it, if an end section agrees with that.
func (s *survey) startBy(end *closing) (start int64, agrees bool) {
	m := &s.member
	if m.hasSegments() {
		return end.startBy(m.last)
	}
	// At most there were skippable sections, which say where the first head is due.
	due := s.expected - m.start
	return m.start, due > int64(container.StartBytes) && len(end.Index) > 0 && end.Index[0].Offset == due
}

// adopt gives up on the member at hand, and goes on with the one that a later end section closes.
func (s *survey) adopt(e placedEnd) bool {
	end, ok := s.readEnd(e.section)
	if !ok {
		return false
	}
	// If nothing was seen of the member at hand and there is no room for it, it is this one, less some bytes.
	if s.member.hasSegments() || e.memberStart > s.member.start {
		s.missing = Unknown
	}
	s.disownFrom(e.memberStart)
	s.run = s.newRun(max(e.memberStart, s.settled))
	s.member = member{start: nowhere, end: end, run: s.run}
	return true
}

// disownFrom doubts the members from an offset on, since a later one claims to hold
// them. Dropped bytes may have brought a file in its text to where a member was due.
func (s *survey) disownFrom(at int64) {
	first := sort.Search(len(s.starts), func(i int) bool { return s.starts[i].offset >= at })
	if first == len(s.starts) {
		return
	}
	for i := len(s.segments) - 1; i >= 0; i-- {
		f := s.segments[i]
		if f.disowned || f.section.Offset < s.starts[first].offset {
			return
		}
		f.disowned = true
		s.missing = Unknown
	}
}

// takeStray takes the first head before an offset, though no end section lists it.
func (s *survey) takeStray(before int64) bool {
	for section, head := range s.heads(span{s.settled, before}) {
		m := &s.member
		if head.TextOffset < m.text || head.TextOffset == 0 {
			if m.hasSegments() || section.Offset > s.expected {
				s.missing = Unknown
			}
			*m = member{start: nowhere}
		}
		m.run = s.newRun(section.Offset)
		s.resume(m.run, section.Offset)
		s.takeSegment(section, head)
		return true
	}
	return false
}

// takeListed takes the next head that the member's end section lists.
//
// An mdz file in the text may by chance have a segment with the same measures. So the head
// should also stand where it is due, counting from what came before it or from the end section.
func (s *survey) takeListed() bool {
	m := &s.member
	forwards, _ := s.startBy(m.end)
	backwards := m.end.memberStart()
	for section, head := range s.heads(span{s.settled, m.end.section.Offset}) {
		summary := summarize(head)
		start, listed := m.end.startBy(summary)
		if !listed || head.TextOffset < m.text || forwards == backwards && start != forwards {
			continue
		}
		// Bytes may have been dropped both before and after it. Words that follow on from words need no more proof.
		followsWords := head.TextOffset == m.text && m.last.hasModel && summary.hasModel
		switch {
		case start == backwards:
			s.resume(m.run, section.Offset)
		case start == forwards || followsWords:
			s.resume(s.run, section.Offset)
		default:
			s.resume(new(run), section.Offset)
		}
		s.takeSegment(section, head)
		return true
	}
	return false
}

// heads yields each sound head that starts in a span.
func (s *survey) heads(within span) iter.Seq2[container.Section, *container.Segment] {
	return func(yield func(container.Section, *container.Segment) bool) {
		for section := range s.headers(within) {
			if section.Kind != container.KindSegment {
				continue
			}
			head, ok := s.readHead(section)
			if ok && !yield(section, head) {
				return
			}
		}
	}
}
