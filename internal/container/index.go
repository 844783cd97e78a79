package container

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
)

// An IndexEntry locates a segment.
type IndexEntry struct {
	// Offset is where the segment's section starts: in an End, counted from the
	// member's start, and from Reader.Index, from the file's.
	Offset int64
	Text   Extent
	// Version is that of the segment's member. It is set only by Reader.Index.
	Version int
}

// An End is the body of the section that closes a member.
type End struct {
	// TrailerBytes is the size of the skippable sections after it that still belong to the member.
	TrailerBytes int64
	Index        []IndexEntry
	// Offset is where the section starts, counted from the member's start.
	Offset int64
}

func (e *End) section() []byte {
	out := newSection()
	if n := e.TrailerBytes; n == 0 {
		out = append(out, 0)
	} else {
		// A fixed width, since the size of the parity depends on the size of this section.
		out = append(out, byte(n)|0x80, byte(n>>7)|0x80, byte(n>>14)|0x80, byte(n>>21))
	}
	var last int64
	for _, entry := range e.Index {
		out, last = entry.Text.append(appendNumbers(out, entry.Offset-last)), entry.Offset
	}
	return sealWithSize(appendNumbers(out, e.Offset-last), KindEnd)
}

// ParseEnd reads the body of the section at offset.
func ParseEnd(body []byte, offset int64) (End, error) {
	f := fields{rest: body}
	e := End{TrailerBytes: f.number(), Offset: f.number()}
	for len(f.rest) > sizeBytes && !f.short {
		text, possible := f.extent()
		if len(e.Index) == maxSegments || text.Bytes > MaxSegmentBytes {
			return e, Fault(ErrLimit, offset, "too many segments in a member, or one too large")
		}
		e.Index = append(e.Index, IndexEntry{Offset: e.Offset, Text: text})
		e.Offset += f.number()
		f.short = f.short || !possible
	}
	if size := f.uint32(); f.short || len(f.rest) > 0 || int(size) != HeaderBytes+len(body) {
		return e, Corrupt(offset, "invalid index")
	}
	return e, nil
}

// Index lists the segments of a seekable file. It walks backwards, from each member's end to its start.
func (r *Reader) Index(size int64) (segments []IndexEntry, err error) {
	for memberEnd := size; memberEnd > 0; {
		end, start, err := r.lastMember(memberEnd)
		if err != nil {
			// Reading forwards says better what is wrong, and where.
			return nil, cmp.Or(r.skipAll(), err)
		}
		for _, entry := range slices.Backward(end.Index) {
			segments = append(segments, IndexEntry{Offset: start + entry.Offset, Text: entry.Text, Version: r.version})
		}
		memberEnd = start
	}
	slices.Reverse(segments)
	return segments, nil
}

func (r *Reader) skipAll() error {
	r.version = r.firstVersion
	for a := new(arena.Arena); ; a.Reset() {
		if _, err := r.Next(a); err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		}
	}
}

// lastMember returns the end section and the start of the member that ends at memberEnd.
func (r *Reader) lastMember(memberEnd int64) (end End, start int64, err error) {
	at := memberEnd
	var header Header
	for header.Kind != KindEnd {
		var field [sizeBytes]byte
		if at < int64(StartBytes+HeaderBytes) {
			return end, 0, Corrupt(at, "no index")
		}
		if _, err := r.source.Read(field[:], at-sizeBytes); err != nil {
			return end, 0, err
		}
		size := int64(binary.LittleEndian.Uint32(field[:]))
		if size < HeaderBytes || size > at {
			return end, 0, Corrupt(at, "no index")
		}
		at -= size
		if header, err = r.header(at); err != nil {
			return end, 0, err
		}
		if header.Kind == KindSegment || HeaderBytes+header.BodyBytes != size {
			return end, 0, Corrupt(at, "no index")
		}
	}
	if end, err = r.end(header, at); err != nil {
		return end, 0, err
	}
	if start = at - end.Offset; start < 0 || at+HeaderBytes+header.BodyBytes+end.TrailerBytes != memberEnd {
		return end, 0, Corrupt(at, "the index does not fit the file")
	}
	return end, start, r.checkStart(start)
}
