package container

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
)

// A Reader walks the sections of a file and checks all but the blocks. Only Next, Resume
// and Reset change it, so its ways of seeking are safe for concurrent use.
type Reader struct {
	// TrustSkippable passes over skippable sections without reading them.
	TrustSkippable bool
	// LoadKinds lists the kinds of skippable section whose content is read, into the arena given to Next.
	// Under TrustSkippable a damaged one is left without content.
	LoadKinds string
	// OnSkippable, if set, sees each skippable section that Next passes.
	OnSkippable func(Section) error
	// Resumable lets Resume work on a stream, and KeepsOpening lets Opening. Each takes some memory, from the next Reset on.
	Resumable, KeepsOpening bool
	// Skipped adds up the skippable sections so far.
	Skipped

	parser Parser
	at     int64
	text   Extent // before at, in all members
	member member
	// ended says that Next has returned io.EOF.
	ended bool
	// zeros counts those after the last member, once the Reader has ended.
	zeros  int64
	trail  trail
	tape   tape
	buffer []byte
}

// A member is what has been read or written of one.
type member struct {
	start   int64
	version int
	text    int64
	index   []IndexEntry
	// entered says that the member was entered in the middle, so that its start and its first segments are unknown.
	entered bool
}

// restart keeps only the memory.
func (m *member) restart(start int64, version int) {
	*m = member{start: start, version: version, index: m.index[:0]}
}

// add notes a segment whose section is at an offset in the file.
func (m *member) add(offset int64, text Extent) {
	m.index = append(m.index, IndexEntry{Offset: offset - m.start, Text: text})
	m.text += text.Bytes
}

// isClosedBy reports whether the end section at an offset lists the member's segments.
func (m *member) isClosedBy(end End, offset int64) bool {
	if !m.entered {
		return end.Offset == offset-m.start && slices.Equal(end.Index, m.index)
	}
	listed := end.Index[max(0, len(end.Index)-len(m.index)):]
	return slices.EqualFunc(listed, m.index, func(a, b IndexEntry) bool {
		return a.Text == b.Text && end.Offset-a.Offset == offset-m.start-b.Offset
	})
}

// NewReader checks that the source starts as an mdz file does.
func NewReader(source *Source) (*Reader, error) {
	r := new(Reader)
	return r, r.Reset(source)
}

// Reset is NewReader, but keeps the settings and the memory. It also makes the zero Reader ready.
func (r *Reader) Reset(source *Source) error {
	r.parser = Parser{Source: source}
	r.Skipped = Skipped{}
	r.text = Extent{}
	r.ended = false
	r.zeros = 0
	r.trail = trail{}
	r.insertTape(source)
	version, err := r.parser.Start(0)
	r.member.restart(0, version)
	r.at = int64(StartBytes)
	if err == nil {
		r.settle(r.at)
	}
	return err
}

func (r *Reader) insertTape(source *Source) {
	r.tape = tape{opening: r.tape.opening[:0], kept: r.tape.kept[:0]}
	if source.Seekable() || !r.Resumable && !r.KeepsOpening {
		return
	}
	r.tape.stream = source.stream
	r.tape.rewinds = r.Resumable
	if r.KeepsOpening {
		r.tape.openingTo = maxTapeBytes
	}
	r.parser.Source = StreamSource(&r.tape)
}

// Seekable reports whether the blocks of a segment can still be read after a later call of Next.
func (r *Reader) Seekable() bool { return r.parser.Source.Seekable() }

// Offset returns the size of the file once Next has returned io.EOF.
func (r *Reader) Offset() int64 { return r.at }

// Next returns the next segment, whose head lives in the arena. At the
// end of the last member it returns io.EOF.
func (r *Reader) Next(a *arena.Arena) (*Segment, error) {
	passed := passage{arena: a}
	for !r.ended {
		section, err := r.parser.Section(r.at)
		if err != nil {
			return nil, err
		}
		if err := r.checkTie(&passed, section); err != nil {
			return nil, err
		}
		switch section.Kind {
		case KindSegment:
			return r.nextSegment(section, &passed)
		case KindEnd:
			err = r.finishMember(section, &passed)
		default:
			err = r.skip(section, &passed)
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, io.EOF
}

func (r *Reader) nextSegment(section Section, passed *passage) (*Segment, error) {
	s, err := r.parser.Segment(passed.arena, section)
	switch {
	case err != nil:
		return nil, err
	case s.TextOffset != r.member.text:
		return nil, Corrupt(r.at, "a segment is missing or out of place")
	case len(r.member.index) == maxSegments:
		return nil, Fault(ErrLimit, r.at, fmt.Sprintf("more than %d segments in a member", maxSegments))
	}
	s.Version = r.member.version
	s.Before = r.text
	if covers(passed.last, passed.tie, section) {
		s.SearchIndex = passed.last
	}
	r.member.add(s.Offset, s.Text())
	r.text = r.text.Then(s.Text())
	r.at = s.End()
	r.settle(s.BlocksOffset)
	r.trail.blocks = s.Blocks
	r.trail.looksLikeText = looksLikeText(&s.Head)
	r.boundOpening(s)
	return s, nil
}

func (r *Reader) finishMember(section Section, passed *passage) error {
	end, err := r.parser.End(section)
	if err != nil {
		return err
	}
	if !r.member.isClosedBy(end, r.at) {
		return Corrupt(r.at, "the index does not match the segments")
	}
	r.at = section.End()
	r.settle(r.at)
	memberEnd := r.at + end.TrailerBytes
	for r.at < memberEnd {
		trailing, err := r.parser.Section(r.at)
		if err != nil {
			return err
		}
		if !trailing.Skippable() || trailing.End() > memberEnd {
			return Corrupt(r.at, "unexpected section after the index")
		}
		if err := r.skip(trailing, passed); err != nil {
			return err
		}
		// Nothing later would show that a trailer was torn, and that whole members lie in what it claims.
		if !passed.endsWithSize {
			return Corrupt(trailing.Offset, nameOf(trailing.Kind)+" does not end with its size")
		}
	}
	return r.nextMember()
}

func (r *Reader) nextMember() error {
	version, start, err := r.parser.start(r.at)
	switch {
	case err == nil:
		r.member.restart(r.at, version)
		r.at += int64(StartBytes)
		r.settle(r.at)
		return nil
	case len(start) == 0 && IsCutShort(err):
		r.ended = true
		return nil
	case errors.Is(err, ErrFormat):
		return r.skipPadding(start)
	default:
		return err
	}
}

const maxScratchBytes = 64 << 10

// scratch returns a buffer through which to read that many bytes.
func (r *Reader) scratch(wanted int64) []byte {
	size := int(min(wanted, maxScratchBytes))
	r.buffer = slices.Grow(r.buffer[:0], size)
	return r.buffer[:size]
}
