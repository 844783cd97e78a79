package container

import (
	"context"
	"encoding/binary"
	"io"
)

// This file tells a far-away file what will be read, so that reads share round trips. None of it changes
// a result, so it trusts sizes that it has not checked, and leaves failures to the reads that follow.

const (
	// tailBytes holds an end section of a few thousand segments, and the guard after it.
	tailBytes = 64 << 10
	// A round trip takes as long as a megabyte, so members and segments below smallBytes are
	// not picked out. They are fetched in strides, with all that lies between them.
	smallBytes  = 512 << 10
	strideBytes = 2 << 20
	// edgeBytes holds a head's header and first fields, or the end of the section before it.
	edgeBytes = 64
	// An index's header and the record of times before it each take less than indexStartBytes.
	indexStartBytes = 2 << 10
	// This many heads, of up to 500 KB, leave room for blocks in what a far-away file fetches ahead.
	headsAhead = 16
	// Of a larger table of files only the start is announced, which has its directory.
	tableBytes = 2 << 20
)

// A prefetcher is a file for which a read is slow to start, as one on a server is.
type prefetcher interface {
	// Prefetch starts to fetch these bytes and returns at once. It may drop the request.
	Prefetch(ctx context.Context, offset, length int64)
}

// farFileOf returns the prefetcher that a file is a part of, if any, and where in that it starts.
func farFileOf(file io.ReaderAt) (far prefetcher, start int64) {
	for {
		section, ok := file.(*io.SectionReader)
		if !ok {
			far, _ = file.(prefetcher)
			return far, start
		}
		var offset int64
		file, offset, _ = section.Outer()
		start += offset
	}
}

// Expect says that these bytes will soon be read. Only a file that is far away takes notice.
func (s *Source) Expect(ctx context.Context, offset, length int64) {
	if s.far != nil {
		s.far.Prefetch(ctx, s.farStart+max(offset, 0), length+min(offset, 0))
	}
}

// IsFar reports whether reads are slow to start, so that it pays to make many at once.
func (r *Reader) IsFar() bool { return r.parser.Source.far != nil }

// Expect is that of the Reader's Source.
func (r *Reader) Expect(offset, length int64) {
	r.parser.Source.Expect(context.Background(), offset, length)
}

// expectMembersBefore takes it that a run of small members goes on for several times as long as it has so far.
func (r *Reader) expectMembersBefore(offset, runBytes int64) {
	const growth = 16
	from := offset - min(growth*runBytes, 4*strideBytes)
	// Without steps, each member would ask for only a little more than the last.
	from -= from % (smallBytes / 2)
	r.Expect(from, offset-from)
}

// expectEdge announces the header of a head, or if the segment is small all of it and those after it.
func (r *Reader) expectEdge(entry IndexEntry) {
	if entry.isCrowded {
		r.Expect(entry.Offset-entry.Offset%strideBytes, 3*strideBytes)
	}
	r.Expect(entry.Offset-edgeBytes, 2*edgeBytes)
}

// ExpectHead announces a head whose size is not known yet. Asking for that first would cost a round trip.
func (r *Reader) ExpectHead(entry IndexEntry) {
	// Nearly every vocabulary is below one or the other.
	const usualBytes, share = 512 << 10, 8
	r.Expect(entry.Offset-edgeBytes, edgeBytes+min(max(usualBytes, entry.span/share), entry.span))
}

// ExpectHeads announces the first of the heads that will be read next. It is to be called before each of them.
func (r *Reader) ExpectHeads(entries []IndexEntry) {
	if !r.IsFar() {
		return
	}
	// The headers are asked for well before they are needed, so that this seldom waits.
	for _, entry := range entries[:min(len(entries), 4*headsAhead)] {
		r.expectEdge(entry)
	}
	for _, entry := range entries[:min(len(entries), headsAhead)] {
		if head, err := r.parser.Section(entry.Offset); err == nil {
			r.Expect(head.Offset, head.Bytes())
		}
	}
}

// ExpectFraming is ExpectHeads for a walk through all the sections, whose last before a segment's blocks may be a guard.
func (r *Reader) ExpectFraming(entries []IndexEntry) {
	r.ExpectHeads(entries)
	for _, entry := range entries[:min(len(entries), headsAhead)] {
		const before = guardSectionBytes + indexStartBytes
		r.Expect(entry.Offset-before, before)
		r.Expect(entry.Offset-r.sizeBefore(entry.Offset)-before, before+edgeBytes)
	}
}

// ExpectLastSections announces what LastSections reads of a file with these segments, and the last of the sections.
func (r *Reader) ExpectLastSections(entries []IndexEntry) {
	if r.IsFar() && len(entries) > 0 {
		last := entries[len(entries)-1]
		r.ExpectHead(last)
		end := last.Offset + last.span
		size := min(r.sizeBefore(end), last.span) + guardSectionBytes
		r.Expect(end-size, min(size, tableBytes))
	}
}

// sizeBefore returns the size of the section that ends at an offset, if one does.
func (r *Reader) sizeBefore(offset int64) int64 {
	var field [sizeBytes]byte
	if _, err := r.parser.Source.Read(field[:], max(0, offset-sizeBytes)); err != nil {
		return 0
	}
	return min(int64(binary.LittleEndian.Uint32(field[:])), offset)
}

// measureSpans notes how far each segment is from the next, or from the end section.
func (m *placedMember) measureSpans() {
	end := m.endOffset
	for i := len(m.entries) - 1; i >= 0; i-- {
		m.entries[i].span = end - m.entries[i].Offset
		end = m.entries[i].Offset
	}
}

// markCrowded finds the segments that start a run of many small ones, as a live log has.
func markCrowded(entries []IndexEntry) {
	const many = 8
	for i := range entries[:max(0, len(entries)-many)] {
		entries[i].isCrowded = entries[i+many].Offset-entries[i].Offset < smallBytes
	}
}

// A farContent lets an index announce its pages.
type farContent struct {
	*io.SectionReader
	reader *Reader
	start  int64
}

func (c farContent) Expect(offset, length int64) { c.reader.Expect(c.start+offset, length) }
