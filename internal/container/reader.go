package container

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
)

// A Segment is a head and its place in the file.
type Segment struct {
	Head
	// Version is the format of the segment's member.
	Version int
	Source  *Source
	// Offset is where the section starts, and BlocksOffset where the first block does.
	Offset, BlocksOffset int64
	// Before is the text before the segment, in all members.
	Before Extent
	// SearchIndex is the section that covers this segment, or the zero Section.
	SearchIndex Section
}

// A Reader walks the sections of a file and checks all but the blocks.
type Reader struct {
	// TrustSkippable passes over guards and parity without reading them.
	TrustSkippable bool
	// LoadKinds lists the kinds of skippable section whose content is read, into the arena given to Next.
	// Under TrustSkippable a damaged one is left without content.
	LoadKinds string
	// OnSkippable, if set, sees each skippable section that Next passes.
	OnSkippable func(Section) error
	// These are the sizes of the skippable sections so far: search indexes, tables of files, and all others.
	IndexBytes, TableBytes, RedundantBytes int64

	skipped Section
	tie     uint32

	source                *Source
	firstVersion, version int
	at                    int64
	memberStart           int64
	memberText            int64
	index                 []IndexEntry
	text                  Extent
}

// NewReader checks that the source starts as an mdz file does.
func NewReader(source *Source) (*Reader, error) {
	r := &Reader{source: source, at: int64(StartBytes)}
	err := r.checkStart(0)
	r.firstVersion = r.version
	return r, err
}

// Seekable reports whether the blocks of a segment can still be read after a later call of Next.
func (r *Reader) Seekable() bool { return r.source.Seekable() }

// Offset returns the size of the file once Next has returned io.EOF.
func (r *Reader) Offset() int64 { return r.at }

// checkStart returns io.EOF when the file ends after an earlier member.
func (r *Reader) checkStart(at int64) error {
	var buffer [StartBytes]byte
	n, err := r.source.Read(buffer[:], at)
	start := string(buffer[:n])
	switch {
	case err != nil && !IsCutShort(err):
		return err
	case n == 0 && at > 0:
		return io.EOF
	case n < StartBytes && strings.HasPrefix(Magic, start):
		return err
	case !strings.HasPrefix(start, Magic) && at > 0:
		return Corrupt(at, "junk after the end of the compressed data")
	case !strings.HasPrefix(start, Magic):
		return notMDZ(start)
	case start[len(Magic)] == 0 || start[len(Magic)] > Version:
		return Fault(ErrUnsupported, at+int64(len(Magic)), fmt.Sprintf("format version %d needs a newer mdz", start[len(Magic)]))
	}
	r.version = int(start[len(Magic)])
	return nil
}

// Next returns the next segment, whose head lives in the arena. At the
// end of the last member it returns io.EOF.
func (r *Reader) Next(a *arena.Arena) (*Segment, error) {
	for {
		header, err := r.header(r.at)
		if err != nil {
			return nil, err
		}
		switch header.Kind {
		case KindSegment:
			return r.nextSegment(a, header)
		case KindEnd:
			err = r.finishMember(a, header)
		default:
			err = r.skip(a, header)
		}
		if err != nil {
			return nil, err
		}
	}
}

func (r *Reader) nextSegment(a *arena.Arena, header Header) (*Segment, error) {
	s, err := r.load(a, header, r.at, r.text)
	switch {
	case err != nil:
		return nil, err
	case s.TextOffset != r.memberText:
		return nil, Corrupt(r.at, "a segment is missing or out of place")
	case len(r.index) == maxSegments:
		return nil, Fault(ErrLimit, r.at, fmt.Sprintf("more than %d segments in a member", maxSegments))
	}
	s.Version = r.version
	if r.skipped.Kind == KindSearchIndex && r.skipped.End() == s.Offset && r.tie == header.BodySum {
		s.SearchIndex = r.skipped
	}
	r.index = append(r.index, IndexEntry{Offset: r.at - r.memberStart, Text: s.Text()})
	r.at, r.memberText, r.text = s.BlocksOffset+s.BlockBytes(), r.memberText+s.Text().Bytes, r.text.Then(s.Text())
	return s, nil
}

// At returns the segment that an entry of Index points to. Its head lives in the arena.
func (r *Reader) At(a *arena.Arena, entry IndexEntry, before Extent) (*Segment, error) {
	header, err := r.header(entry.Offset)
	if err != nil {
		return nil, err
	}
	if header.Kind == KindSegment {
		s, err := r.load(a, header, entry.Offset, before)
		if err != nil {
			return nil, err
		}
		if s.Text() == entry.Text {
			s.Version = entry.Version
			s.SearchIndex = r.searchIndexBefore(Section{Header: header, Offset: entry.Offset})
			return s, nil
		}
	}
	return nil, Corrupt(entry.Offset, "the index does not match the segment")
}

func (r *Reader) load(a *arena.Arena, header Header, at int64, before Extent) (*Segment, error) {
	// A vocabulary takes about this many times its stored size once it is loaded.
	a.Expect(min(28*int(header.BodyBytes), 6<<20))
	body, err := r.body(a, header, at)
	if err != nil {
		return nil, err
	}
	s := &Segment{Source: r.source, Offset: at, BlocksOffset: at + HeaderBytes + header.BodyBytes, Before: before}
	return s, s.Parse(body, at)
}

func (r *Reader) finishMember(a *arena.Arena, header Header) error {
	end, err := r.end(header, r.at)
	if err != nil {
		return err
	}
	if end.Offset != r.at-r.memberStart || !slices.Equal(end.Index, r.index) {
		return Corrupt(r.at, "the index does not match the segments")
	}
	r.at += HeaderBytes + header.BodyBytes
	for memberEnd := r.at + end.TrailerBytes; r.at < memberEnd; {
		if header, err = r.header(r.at); err != nil {
			return err
		}
		if !header.Skippable() || r.at+HeaderBytes+header.BodyBytes > memberEnd {
			return Corrupt(r.at, "unexpected section after the index")
		}
		if err = r.skip(a, header); err != nil {
			return err
		}
	}
	if err := r.checkStart(r.at); err != nil {
		return err
	}
	r.memberStart, r.memberText, r.index = r.at, 0, r.index[:0]
	r.at += int64(StartBytes)
	return nil
}

func (r *Reader) end(header Header, at int64) (End, error) {
	body, err := r.body(new(arena.Arena), header, at)
	if err != nil {
		return End{}, err
	}
	return ParseEnd(body, at)
}

func (r *Reader) header(at int64) (Header, error) {
	var buffer [HeaderBytes]byte
	if _, err := r.source.Read(buffer[:], at); err != nil {
		return Header{}, err
	}
	header, ok := ParseHeader(buffer[:])
	switch {
	case !ok:
		return header, Corrupt(at, "invalid section header")
	case header.Kind != KindSegment && header.Kind != KindEnd && !header.Skippable():
		return header, Fault(ErrUnsupported, at, fmt.Sprintf("section kind %d needs a newer mdz", header.Kind))
	case header.BodyBytes > maxSkippableBytes || header.BodyBytes > MaxBodyBytes && !header.Skippable():
		return header, Fault(ErrLimit, at, fmt.Sprintf("a section of %d bytes", header.BodyBytes))
	}
	return header, nil
}

func (r *Reader) body(a *arena.Arena, header Header, at int64) ([]byte, error) {
	body, err := r.read(a, at+HeaderBytes, header.BodyBytes)
	if err != nil {
		return nil, err
	}
	return body, checkBody(header, checksum.Of(body), at)
}

// read grows its buffer as bytes arrive, so that a claimed size alone allocates little.
func (r *Reader) read(a *arena.Arena, at, n int64) ([]byte, error) {
	var body []byte
	for size := int64(1 << 20); int64(len(body)) < n; size *= 6 {
		larger := arena.Dirty[byte](a, int(min(size, n)))
		if _, err := r.source.Read(larger[copy(larger, body):], at+int64(len(body))); err != nil {
			return nil, err
		}
		body = larger
	}
	return body, nil
}

func checkBody(header Header, sum uint32, at int64) error {
	if sum == header.BodySum {
		return nil
	}
	name := "a guard or parity section"
	switch header.Kind {
	case KindSegment:
		name = "a segment's vocabulary or block table"
	case KindEnd:
		name = "the index"
	case KindSearchIndex:
		name = "a search index"
	case KindTable:
		name = "the table of files"
	}
	return Corrupt(at, fmt.Sprintf("%s (%d bytes) fails its checksum", name, HeaderBytes+header.BodyBytes))
}

func (r *Reader) loads(kind byte) bool { return strings.IndexByte(r.LoadKinds, kind) >= 0 }
