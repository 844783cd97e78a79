package container

import (
	"encoding/binary"

	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
)

// MaxContentBytes is the most that a Writer puts in a search index or a table section.
const MaxContentBytes = 24 << 20

// tieBytes is the size of the field that ties a search index to its segment: the
// checksum of that segment's head. Without it, text stored at the end of one
// segment could pass for the index of the next.
const tieBytes = 4

// A Section is a header and its place in the file. The zero Section stands for none.
type Section struct {
	Header
	Offset int64
	// Content is set, once it has passed its checksum, by a Reader that was asked to load this kind.
	Content []byte
}

// BodyOffset returns where the body starts, and so the content.
func (s Section) BodyOffset() int64 { return s.Offset + HeaderBytes }

// End returns the offset of the byte after the section.
func (s Section) End() int64 { return s.BodyOffset() + s.BodyBytes }

// ContentBytes returns the size of a skippable section's body without the framing's own fields at its end.
func (s Section) ContentBytes() int64 {
	if s.Kind == KindSearchIndex {
		return max(0, s.BodyBytes-tieBytes-sizeBytes)
	}
	return max(0, s.BodyBytes-sizeBytes)
}

// ReadContent reads a skippable section into the arena, and checks it.
func (r *Reader) ReadContent(a *arena.Arena, s Section) ([]byte, error) {
	body, err := r.body(a, s.Header, s.Offset)
	if err != nil {
		return nil, err
	}
	return body[:s.ContentBytes()], nil
}

// SearchIndexAt locates the search index of the segment that an entry of Index points to, without
// reading that segment's head. It returns the zero Section if there is none, or it cannot be found.
func (r *Reader) SearchIndexAt(entry IndexEntry) Section {
	header, err := r.header(entry.Offset)
	if err != nil {
		return Section{}
	}
	return r.searchIndexBefore(Section{Header: header, Offset: entry.Offset})
}

func (r *Reader) searchIndexBefore(head Section) Section {
	var tail [tieBytes + sizeBytes]byte
	if head.Offset < int64(StartBytes+HeaderBytes+len(tail)) {
		return Section{}
	}
	if _, err := r.source.Read(tail[:], head.Offset-int64(len(tail))); err != nil {
		return Section{}
	}
	at := head.Offset - int64(binary.LittleEndian.Uint32(tail[tieBytes:]))
	if binary.LittleEndian.Uint32(tail[:]) != head.BodySum || at < 0 {
		return Section{}
	}
	header, err := r.header(at)
	index := Section{Header: header, Offset: at}
	if err != nil || index.Kind != KindSearchIndex || index.End() != head.Offset {
		return Section{}
	}
	return index
}

// LastSections locates the sections of a kind that lie between the last member's last
// segment and its end section, in a seekable file. It also returns where that member starts.
func (r *Reader) LastSections(size int64, kind byte) (sections []Section, memberStart int64, err error) {
	end, memberStart, err := r.lastMember(size)
	if err != nil {
		return nil, 0, err
	}
	// Stepping back from the end section could take stored text for a section, so this goes forwards.
	at := memberStart + int64(StartBytes)
	if n := len(end.Index); n > 0 {
		entry := end.Index[n-1]
		entry.Offset += memberStart
		last, err := r.At(new(arena.Arena), entry, Extent{})
		if err != nil {
			return nil, 0, err
		}
		at = last.BlocksOffset + last.BlockBytes()
	}
	for at < memberStart+end.Offset {
		header, err := r.header(at)
		if err != nil {
			return nil, 0, err
		}
		section := Section{Header: header, Offset: at}
		if section.Kind == kind {
			sections = append(sections, section)
		}
		at = section.End()
	}
	return sections, memberStart, nil
}

// skip passes over the skippable section at r.at, and returns it with the last bytes of its body.
func (r *Reader) skip(a *arena.Arena, header Header) error {
	s := Section{Header: header, Offset: r.at}
	r.at = s.End()
	switch s.Kind {
	case KindSearchIndex:
		r.IndexBytes += s.End() - s.Offset
	case KindTable:
		r.TableBytes += s.End() - s.Offset
	default:
		r.RedundantBytes += s.End() - s.Offset
	}
	var tail [tieBytes + sizeBytes]byte
	at := s.BodyOffset()
	tailAt := max(at, s.End()-int64(len(tail)))
	var sum uint32
	var content []byte
	if r.loads(s.Kind) {
		var err error
		if content, err = r.read(a, at, tailAt-at); err != nil {
			return err
		}
		sum = checksum.Of(content)
	} else if !r.TrustSkippable {
		buffer := make([]byte, min(tailAt-at, 64<<10))
		for ; at < tailAt; at += int64(len(buffer)) {
			buffer = buffer[:min(tailAt-at, int64(len(buffer)))]
			if _, err := r.source.Read(buffer, at); err != nil {
				return err
			}
			sum = checksum.Update(sum, buffer)
		}
	}
	if _, err := r.source.Read(tail[:s.End()-tailAt], tailAt); err != nil {
		return err
	}
	err := checkBody(header, checksum.Update(sum, tail[:s.End()-tailAt]), s.Offset)
	if err != nil && !r.TrustSkippable {
		return err
	}
	if err == nil && r.loads(s.Kind) {
		s.Content = append(content, tail[:]...)[:s.ContentBytes()]
	}
	r.skipped, r.tie = s, binary.LittleEndian.Uint32(tail[:])
	if r.OnSkippable != nil {
		return r.OnSkippable(s)
	}
	return nil
}
