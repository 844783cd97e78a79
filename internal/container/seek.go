package container

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
)

// Index lists the segments of a seekable file. With bad input it lists those whose heads
// are sound before the fault. The blocks of the last of them may be cut short.
func (r *Reader) Index(size int64) ([]IndexEntry, error) {
	entries, err := r.indexBackwards(size)
	if !IsBadInput(err) {
		return entries, err
	}
	// Reading forwards says better what is wrong, and where.
	entries, forwardErr := r.indexForwards()
	switch {
	case IsEnd(forwardErr):
		return entries, err
	case IsBadInput(forwardErr):
		return entries, forwardErr
	default:
		return nil, forwardErr
	}
}

// indexBackwards steps from each member's end to its start, and so reads no head.
func (r *Reader) indexBackwards(size int64) (entries []IndexEntry, err error) {
	r.Expect(size-tailBytes, tailBytes)
	// A run of small members ends here.
	runEnd := size
	m, err := r.lastMember(size)
	for err == nil {
		m.measureSpans()
		slices.Reverse(m.entries)
		entries = append(entries, m.entries...)
		if m.start == 0 {
			slices.Reverse(entries)
			markCrowded(entries)
			return entries, nil
		}
		if m.endOffset-m.start >= smallBytes {
			runEnd = m.start
		} else {
			r.expectMembersBefore(m.start, runEnd-m.start)
		}
		m, err = r.memberBefore(m.start)
	}
	return nil, err
}

// indexForwards ends with io.EOF if it meets no fault.
func (r *Reader) indexForwards() (entries []IndexEntry, err error) {
	forwards := Reader{TrustSkippable: true}
	if err := forwards.Reset(r.parser.Source); err != nil {
		return nil, err
	}
	for heads := new(arena.Arena); ; heads.Reset() {
		s, err := forwards.Next(heads)
		if err != nil {
			return entries, err
		}
		entries = append(entries, IndexEntry{Offset: s.Offset, Text: s.Text(), Version: s.Version})
	}
}

// At returns the segment that an entry of Index points to. Its head lives in the arena.
func (r *Reader) At(a *arena.Arena, entry IndexEntry, before Extent) (*Segment, error) {
	const mismatch = "the index does not match the segment"
	r.expectEdge(entry)
	section, err := r.parser.Section(entry.Offset)
	if err != nil {
		return nil, err
	}
	if section.Kind != KindSegment {
		return nil, Corrupt(entry.Offset, mismatch)
	}
	r.Expect(section.Offset, section.Bytes())
	s, err := r.parser.Segment(a, section)
	if err != nil {
		return nil, err
	}
	if s.Text() != entry.Text {
		return nil, Corrupt(entry.Offset, mismatch)
	}
	s.Version = entry.Version
	s.Before = before
	return s, nil
}

// A placedMember is a member as its end section describes it, with offsets in the file.
type placedMember struct {
	start, endOffset int64
	entries          []IndexEntry
}

// lastMember returns the member that ends a file, but for any zeros.
func (r *Reader) lastMember(size int64) (placedMember, error) {
	m, err := r.memberBefore(size)
	if !IsBadInput(err) {
		return m, err
	}
	zerosFrom, readErr := r.parser.TrimZeros(size)
	if readErr != nil {
		return m, readErr
	}
	// A member ends with a size, whose high bytes may be some of the zeros.
	for memberEnd := zerosFrom; memberEnd < min(zerosFrom+sizeBytes, size); memberEnd++ {
		if padded, err := r.memberBefore(memberEnd); !IsBadInput(err) {
			return padded, err
		}
	}
	return m, err
}

// TrimZeros returns the size that a seekable file would have without the zeros at its end.
func (p Parser) TrimZeros(size int64) (int64, error) {
	buffer := make([]byte, min(size, maxScratchBytes))
	for size > 0 {
		piece := buffer[:min(size, int64(len(buffer)))]
		size -= int64(len(piece))
		if _, err := p.Source.Read(piece, size); err != nil {
			return 0, err
		}
		if rest := bytes.TrimRight(piece, "\x00"); len(rest) > 0 {
			return size + int64(len(rest)), nil
		}
	}
	return 0, nil
}

// memberBefore returns the member that ends at an offset.
func (r *Reader) memberBefore(memberEnd int64) (placedMember, error) {
	section, err := r.sectionBefore(memberEnd)
	for err == nil && section.Kind != KindEnd {
		section, err = r.sectionBefore(section.Offset)
	}
	if err != nil {
		return placedMember{}, err
	}
	end, err := r.parser.End(section)
	if err != nil {
		return placedMember{}, err
	}
	m := placedMember{start: section.Offset - end.Offset, endOffset: section.Offset, entries: end.Index}
	if m.start < 0 || section.End()+end.TrailerBytes != memberEnd {
		return placedMember{}, Corrupt(section.Offset, "the index does not fit the file")
	}
	if m.start > 0 {
		// The member before this one ends with a guard, and before that with its end section.
		r.Expect(m.start-2*guardSectionBytes, 2*guardSectionBytes+edgeBytes)
	}
	version, err := r.parser.Start(m.start)
	for i := range m.entries {
		m.entries[i].Offset += m.start
		m.entries[i].Version = version
	}
	return m, err
}

// sectionBefore returns the section that ends at an offset. It cannot be a head, which does not end with its size.
func (r *Reader) sectionBefore(at int64) (Section, error) {
	const noIndex = "no index"
	if at < int64(StartBytes+HeaderBytes) {
		return Section{}, Corrupt(at, noIndex)
	}
	field := make([]byte, sizeBytes)
	if _, err := r.parser.Source.Read(field, at-sizeBytes); err != nil {
		return Section{}, err
	}
	size := int64(binary.LittleEndian.Uint32(field))
	if size < HeaderBytes || size > at {
		return Section{}, Corrupt(at, noIndex)
	}
	section, err := r.parser.Section(at - size)
	if err != nil {
		return Section{}, err
	}
	if section.Kind == KindSegment || section.End() != at {
		return Section{}, Corrupt(section.Offset, noIndex)
	}
	return section, nil
}
