package container

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
)

// Skipped holds the sizes of a file's skippable sections, by what they are for.
type Skipped struct {
	IndexBytes, TableBytes int64
	// RedundantBytes counts guards, parity, kinds that are not known, and the second checks, which CheckBytes counts alone.
	RedundantBytes, CheckBytes int64
}

func (t *Skipped) add(s Section) {
	switch s.Kind {
	case KindSearchIndex, KindTimes:
		t.IndexBytes += s.Bytes()
	case KindTable:
		t.TableBytes += s.Bytes()
	case KindChecks:
		t.CheckBytes += s.Bytes()
		t.RedundantBytes += s.Bytes()
	default:
		t.RedundantBytes += s.Bytes()
	}
}

// A passage is what one call of Next has passed on its way to a segment.
type passage struct {
	arena       *arena.Arena
	loadedBytes int64
	// last is the last skippable section. If it is a search index, tie is the head that it names.
	last         Section
	tie          uint32
	endsWithSize bool
}

// skip passes over a skippable section. It always reads the fields after the
// content, which hold the tie and show that the file is not cut short.
func (r *Reader) skip(s Section, passed *passage) error {
	r.at = s.End()
	r.add(s)
	contentEnd := s.BodyOffset() + s.ContentBytes()
	var content []byte
	var sum uint32
	var err error
	switch {
	case strings.IndexByte(r.LoadKinds, s.Kind) >= 0:
		content, err = r.load(s, passed)
		sum = checksum.Of(content)
	case !r.TrustSkippable:
		sum, err = r.parser.sum(s.BodyOffset(), contentEnd, r.scratch(s.ContentBytes()))
	}
	if err != nil {
		return err
	}
	tail := r.scratch(s.End() - contentEnd)
	if _, err := r.parser.Source.Read(tail, contentEnd); err != nil {
		return err
	}
	err = checkSkippable(s, checksum.Update(sum, tail), tail)
	if err == nil {
		s.Content = content
	} else if !r.TrustSkippable {
		return err
	}

	passed.last = s
	passed.endsWithSize = endsWithSize(s, tail)
	passed.tie = (&fields{rest: tail}).uint32()
	if r.OnSkippable != nil {
		return r.OnSkippable(s)
	}
	return nil
}

// checkSkippable takes the checksum of a section's body, and its last bytes.
func checkSkippable(s Section, sum uint32, tail []byte) error {
	if err := checkBody(s, sum); err != nil {
		return err
	}
	if !endsWithSize(s, tail) {
		return Corrupt(s.Offset, nameOf(s.Kind)+" does not end with its size")
	}
	return nil
}

func endsWithSize(s Section, tail []byte) bool {
	sizeAt := len(tail) - sizeBytes
	return sizeAt >= 0 && int64(binary.LittleEndian.Uint32(tail[sizeAt:])) == s.Bytes()
}

// load reads a section's content. All that lies between two segments shares one arena, and so one limit.
func (r *Reader) load(s Section, passed *passage) ([]byte, error) {
	passed.loadedBytes += s.BodyBytes
	if passed.loadedBytes > maxSkippableBytes {
		return nil, Fault(ErrLimit, s.Offset, fmt.Sprintf("more than %d bytes of indexes or tables between two segments", maxSkippableBytes))
	}
	return r.parser.read(s.BodyOffset(), s.ContentBytes(), allocatorOf(passed.arena))
}

// LastSections locates the sections of a kind that lie between the last member's last segment and its end
// section, in a seekable file. It also returns where that member starts, which as a size gives the member before.
func (r *Reader) LastSections(size int64, kind byte) (sections []Section, memberStart int64, err error) {
	m, err := r.lastMember(size)
	if err != nil {
		return nil, 0, err
	}
	// Stepping back from the end section could take stored text for a section, so this goes forwards.
	at := m.start + int64(StartBytes)
	if len(m.entries) > 0 {
		last, err := r.At(new(arena.Arena), m.entries[len(m.entries)-1], Extent{})
		if err != nil {
			return nil, 0, err
		}
		at = last.End()
	}
	for at < m.endOffset {
		section, err := r.parser.Section(at)
		if err != nil {
			return nil, 0, err
		}
		if section.Kind == kind {
			sections = append(sections, section)
		}
		at = section.End()
	}
	return sections, m.start, nil
}
