package repair

import (
	"errors"
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
)

// A survey follows a file from section to section, and searches on when it loses its way.
type survey struct {
	*cursor
	parser container.Parser
	history
	// zerosFrom is where the zeros at the file's end start.
	zerosFrom int64

	// The next section is due at expected. If it is not there a search starts at settled,
	// the end of the last bytes that passed a checksum. Settled only ever grows.
	expected, settled int64
	// unbrokenFrom is where the last flaw or search ended.
	unbrokenFrom int64
	// damagedTo is where the damaged blocks are due to end that may hold false framing.
	damagedTo int64
	run       *run
	member    member
	finished  bool
	ends      *endTable

	segments    []*found
	starts      []memberStart
	missing     int64 // since the last segment
	zeros       int64 // after the last member
	repairs     int
	unsupported error

	// The loader only peeks at models.
	loader     *segment.Loader
	headMemory arena.Arena
	buffer     []byte
}

func surveyFile(c *cursor, h history) *plan {
	s := &survey{cursor: c, parser: c.parser(), history: h, run: &run{confirmed: true}}
	s.loader = segment.NewLoader(segment.Options{Threads: 1, Demand: method.Little})
	s.zerosFrom, _ = s.parser.TrimZeros(c.size) // The cursor keeps any error.
	s.expectMember(0)
	for !s.finished {
		if !s.follow() && !s.search() {
			s.missing = addSizes(s.missing, s.missingAtEnd())
			break
		}
	}

	p := &plan{zeros: s.zeros, guesses: s.guesses, repairs: s.repairs, unsupported: s.unsupported}
	p.flawless = s.unsupported == nil && s.missing == 0
	p.segments = s.segments[:0] // The plan only leaves segments out, so it can reuse their memory.
	for _, f := range s.segments {
		p.add(f)
	}
	p.missingAtEnd = addSizes(p.missingAtEnd, s.missing)
	for _, start := range s.starts {
		if start.run.confirmed {
			p.memberStarts = append(p.memberStarts, start.offset)
		}
	}
	return p
}

// missingAtEnd judges a file in which nothing more can be found. Only a trailer can be cut short at no cost.
func (s *survey) missingAtEnd() int64 {
	if s.member.start > s.size && s.run.confirmed {
		return 0
	}
	return Unknown
}

// expectMember needs no magic number or version, since the text's own checksums say more.
func (s *survey) expectMember(at int64) {
	if _, unproven := slices.BinarySearch(s.unprovenStarts, at); unproven {
		s.resume(s.newRun(at), at)
	}
	s.member = member{start: at, run: s.run}
	s.expected = at + int64(container.StartBytes)
	s.starts = append(s.starts, memberStart{offset: at, run: s.run})
	if at > 0 && s.endsFile(at) {
		s.finished = true
		s.zeros = s.size - at
		s.run.endAt(s.zeros)
		if !s.run.confirmed {
			s.missing = Unknown
		}
		return
	}
	_, err := s.parser.Start(at)
	s.noteUnsupported(err)
}

// endsFile reports whether the file reaches an offset, and has at most zeros after it.
func (s *survey) endsFile(at int64) bool { return at >= s.zerosFrom && at <= s.size }

func (s *survey) noteUnsupported(err error) {
	if s.unsupported == nil && s.run.confirmed && errors.Is(err, container.ErrUnsupported) {
		s.unsupported = err
	}
}

// follow takes the section that is due, and reports whether it was there.
func (s *survey) follow() bool {
	section, err := s.parser.Section(s.expected)
	if err != nil {
		s.noteUnsupported(err)
		return false
	}
	switch section.Kind {
	case container.KindSegment:
		head, ok := s.readHead(section)
		if !ok || head.TextOffset != s.member.text {
			return false
		}
		s.takeSegment(section, head)
		return true
	case container.KindEnd:
		end, ok := s.readEnd(section)
		if !ok || !s.member.isClosedBy(end) {
			return false
		}
		s.takeEnd(end)
		return true
	default:
		return s.pass(section)
	}
}

// readHead charges the allowance whether or not it succeeds, since a sound head may still be refused.
// The head is valid until the next call.
func (s *survey) readHead(section container.Section) (*container.Segment, bool) {
	if !s.spend(section) {
		return nil, false
	}
	s.headMemory.Reset()
	head, err := parseHead(s.parser, &s.headMemory, section)
	return head, err == nil
}

func (s *survey) spend(section container.Section) bool {
	if !s.affords(span{section.Offset, section.End()}) {
		return false
	}
	s.allowance -= section.Bytes()
	return true
}

// pass steps over a skippable section. Damage in its body costs nothing.
func (s *survey) pass(section container.Section) bool {
	s.expected = section.End()
	if !s.spend(section) {
		return false
	}
	if len(s.segments) > 0 && s.segments[len(s.segments)-1].secondSums == nil {
		last := s.segments[len(s.segments)-1]
		last.secondSums = s.parser.Checks(section, last.section)
	}
	buffer := fit(&s.buffer, int(min(section.BodyBytes, windowBytes)))
	if s.parser.Verify(section, buffer) == nil {
		s.settled = section.End()
		s.repairs += countOf(section.Mended)
	}
	return true
}

func (s *survey) takeSegment(section container.Section, head *container.Segment) {
	s.arrive(section, head.TextOffset)
	s.member.last = summarize(head)
	s.member.text += head.Text().Bytes
	stretches := s.locateBlocks(head)
	s.segments = append(s.segments, &found{
		section: section, run: s.run, missingBefore: s.missing,
		textBytes: head.Text().Bytes, mendedHead: head.Mended, stretches: stretches,
	})
	s.missing = 0
	s.leaveDamage()
	if s.settled < s.expected && !s.run.inside && s.mayHoldFraming(head) {
		s.damagedTo = s.expected
	}
}

func (s *survey) takeEnd(end *closing) {
	s.rejoinMember()
	s.run.members++
	s.arrive(end.section, end.textBytes())
	s.repairs += countOf(end.section.Mended) + countOf(end.Mended)
	s.leaveDamage()
	s.expected = end.section.End()
	memberEnd := s.expected + end.TrailerBytes
	for s.expected < memberEnd {
		section, err := s.parser.Section(s.expected)
		if err != nil || !section.Skippable() || section.End() > memberEnd || !s.pass(section) {
			break
		}
	}
	s.expectMember(memberEnd)
}

// rejoinMember makes a run that has led to the member's end section one with the member's own.
func (s *survey) rejoinMember() {
	if s.run == s.member.run {
		return
	}
	for i := len(s.segments) - 1; i >= 0 && s.segments[i].run == s.run; i-- {
		s.segments[i].run = s.member.run
	}
	s.member.run.confirmed = s.member.run.confirmed || s.run.confirmed
	s.run = s.member.run
}

// arrive notes that a head or an end section is the next, at an offset in the member's text.
func (s *survey) arrive(section container.Section, textOffset int64) {
	if textOffset < s.member.text {
		s.missing = Unknown
	}
	s.missing = addSizes(s.missing, textOffset-s.member.text)
	s.member.text = textOffset
	s.settled = section.End()
	if len(s.segments) == 0 {
		return
	}
	// Where bytes were dropped, the blocks before end early.
	before := s.segments[len(s.segments)-1]
	if !s.run.inside || before.run.inside {
		last := &before.stretches[len(before.stretches)-1]
		last.to = max(last.from, min(last.to, section.Offset))
	}
}

// leaveDamage notes when the run has shown that it is not the text of the damaged blocks before it.
func (s *survey) leaveDamage() {
	if s.run.confirmed || s.settled > s.damagedTo {
		s.run.inside = false
		s.damagedTo = 0
	}
}
