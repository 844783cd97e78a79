package container

import (
	"fmt"
	"strings"

	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
)

// A Parser decodes and checks the piece of framing that stands at an offset. It
// has no state, so over a seekable source it is safe for concurrent use.
type Parser struct {
	Source *Source
	// Mends undoes one flipped bit in a header, and one in the body of a head or an end section.
	Mends bool
}

// Start returns the version of the member that starts at an offset. If there is none, the error is ErrFormat.
func (p Parser) Start(at int64) (version int, err error) {
	version, _, err = p.start(at)
	return version, err
}

// start also returns the bytes that it read.
func (p Parser) start(at int64) (version int, start []byte, err error) {
	start = make([]byte, StartBytes)
	n, err := p.Source.Read(start, at)
	start = start[:n]
	switch {
	case err != nil && !IsCutShort(err):
		return 0, start, err
	case n < StartBytes && strings.HasPrefix(Magic, string(start)):
		return 0, start, err
	case !strings.HasPrefix(string(start), Magic):
		return 0, start, notMDZ(string(start))
	}
	version = int(start[len(Magic)])
	// A write that was torn here is followed by zeros, or by the next member.
	if version == 0 || version == int(Magic[0]) {
		return 0, start, Corrupt(at, "a member breaks off after its magic number")
	}
	if version > Version {
		return 0, start, Fault(ErrUnsupported, at+int64(len(Magic)), fmt.Sprintf("format version %d needs a newer mdz", version))
	}
	return version, start, nil
}

// Section reads the header at an offset.
func (p Parser) Section(at int64) (Section, error) {
	data := make([]byte, HeaderBytes)
	if _, err := p.Source.Read(data, at); err != nil {
		return Section{}, err
	}
	s := Section{Offset: at}
	var ok bool
	s.Header, ok = ParseHeader(data)
	if !ok && p.Mends {
		s.Header, ok = mendHeader(data)
		s.Mended = ok
	}
	limit := int64(MaxBodyBytes)
	if s.Skippable() {
		limit = maxSkippableBytes
	}
	known := s.Kind == KindSegment || s.Kind == KindEnd || s.Skippable()
	switch {
	case !ok || s.Mended && !known:
		return Section{}, Corrupt(at, "invalid section header")
	case !known:
		return Section{}, Fault(ErrUnsupported, at, fmt.Sprintf("section kind %d needs a newer mdz", s.Kind))
	case s.BodyBytes > limit:
		return Section{}, Fault(ErrLimit, at, fmt.Sprintf("a section of %d bytes", s.BodyBytes))
	}
	return s, nil
}

// Segment reads a head into the arena. It leaves unset what depends on the sections before.
func (p Parser) Segment(a *arena.Arena, s Section) (*Segment, error) {
	// A vocabulary takes about this many times its stored size once it is loaded.
	a.Expect(min(28*int(s.BodyBytes), 6<<20))
	body, mended, err := p.body(s, allocatorOf(a))
	if err != nil {
		return nil, err
	}
	segment := &Segment{Source: p.Source, Offset: s.Offset, BlocksOffset: s.End(), Mended: mended}
	if err := segment.parse(body, s.Offset); err != nil {
		return nil, err
	}
	return segment, nil
}

// End reads an end section.
func (p Parser) End(s Section) (End, error) {
	body, mended, err := p.body(s, func(size int) []byte { return make([]byte, size) })
	if err != nil {
		return End{}, err
	}
	end, err := parseEnd(body, s.Offset)
	end.Mended = mended
	return end, err
}

// Verify checks the body of a section, reading it in pieces through buffer.
func (p Parser) Verify(s Section, buffer []byte) error {
	sum, err := p.sum(s.BodyOffset(), s.End(), buffer)
	if err != nil {
		return err
	}
	return checkBody(s, sum)
}

func (p Parser) sum(from, to int64, buffer []byte) (sum uint32, err error) {
	for from < to {
		piece := buffer[:min(to-from, int64(len(buffer)))]
		if _, err := p.Source.Read(piece, from); err != nil {
			return 0, err
		}
		sum = checksum.Update(sum, piece)
		from += int64(len(piece))
	}
	return sum, nil
}

// An allocator returns that many bytes, with any contents.
type allocator func(size int) []byte

func allocatorOf(a *arena.Arena) allocator {
	return func(size int) []byte { return arena.Dirty[byte](a, size) }
}

func (p Parser) body(s Section, allocate allocator) (body []byte, mended bool, err error) {
	body, err = p.read(s.BodyOffset(), s.BodyBytes, allocate)
	if err != nil {
		return nil, false, err
	}
	err = checkBody(s, checksum.Of(body))
	if err != nil && p.Mends && checksum.Mend(body, s.BodySum) {
		return body, true, nil
	}
	return body, false, err
}

// read grows its buffer as bytes arrive, so that a claimed size alone allocates little.
func (p Parser) read(at, n int64, allocate allocator) ([]byte, error) {
	var data []byte
	for size := int64(1 << 20); int64(len(data)) < n; size *= 6 {
		larger := allocate(int(min(size, n)))
		have := copy(larger, data)
		if _, err := p.Source.Read(larger[have:], at+int64(have)); err != nil {
			return nil, err
		}
		data = larger
	}
	return data, nil
}

func checkBody(s Section, sum uint32) error {
	if sum == s.BodySum {
		return nil
	}
	return Corrupt(s.Offset, fmt.Sprintf("%s (%d bytes) fails its checksum", nameOf(s.Kind), s.Bytes()))
}

func nameOf(kind byte) string {
	switch kind {
	case KindSegment:
		return "a segment's vocabulary or block table"
	case KindEnd:
		return "the index"
	case KindGuard, KindParity:
		return "a guard or parity section"
	case KindChecks:
		return "a section of second checks"
	case KindSearchIndex:
		return "a search index"
	case KindTimes:
		return "a record of times"
	case KindTable:
		return "the table of files"
	default:
		return "a skippable section"
	}
}
