package container

import (
	"encoding/binary"
	"io"
)

// covers reports whether a section, with that tie, is the search index of a head.
func covers(index Section, tie uint32, head Section) bool {
	return index.Kind == KindSearchIndex && index.End() == head.Offset && tie == head.BodySum
}

// SearchIndexAt locates the search index of the segment that an entry of Index points to, without
// reading that segment's head. It returns the zero Section if there is none, or it cannot be found.
func (r *Reader) SearchIndexAt(entry IndexEntry) Section {
	r.expectEdge(entry)
	head, err := r.parser.Section(entry.Offset)
	if err != nil {
		return Section{}
	}
	return r.tiedBefore(head, KindSearchIndex)
}

// tiedBefore returns the section of a kind that ends where the next starts and names it, or the zero Section.
func (r *Reader) tiedBefore(next Section, kind byte) Section {
	tail := make([]byte, tieBytes+sizeBytes)
	if next.Offset < int64(StartBytes+HeaderBytes+len(tail)) {
		return Section{}
	}
	if _, err := r.parser.Source.Read(tail, next.Offset-int64(len(tail))); err != nil {
		return Section{}
	}
	tie := binary.LittleEndian.Uint32(tail)
	size := int64(binary.LittleEndian.Uint32(tail[tieBytes:]))
	if tie != next.BodySum || size > next.Offset {
		return Section{}
	}
	if kind == KindSearchIndex {
		r.Expect(next.Offset-size-indexStartBytes, 2*indexStartBytes)
	}
	tied, err := r.parser.Section(next.Offset - size)
	if err != nil || tied.Kind != kind || tied.End() != next.Offset {
		return Section{}
	}
	return tied
}

// checkTie refuses a search index that does not cover the section after it. Such an index is
// never used, so this is only for a reader that was asked both to load indexes and to check them.
func (r *Reader) checkTie(passed *passage, next Section) error {
	index := passed.last
	if r.TrustSkippable || index.Kind != KindSearchIndex || index.Content == nil || covers(index, passed.tie, next) {
		return nil
	}
	return Corrupt(index.Offset, "a search index that belongs to no segment")
}

// TextSumAt reads the text checksum from the head that an entry of Index points to, and nothing
// more of it. The result is unchecked, so it serves only to confirm a checksum known from elsewhere.
func (r *Reader) TextSumAt(entry IndexEntry) (sum uint32, ok bool) {
	var start [2*binary.MaxVarintLen64 + 4]byte
	if _, err := r.parser.Source.Read(start[:], entry.Offset+HeaderBytes); err != nil {
		return 0, false
	}
	f := fields{rest: start[:]}
	f.number() // the method
	f.number() // the text offset
	sum = f.uint32()
	return sum, !f.invalid
}

// ContentReader reads parts of a skippable section's content, unchecked, from a seekable file.
func (r *Reader) ContentReader(s Section) io.ReaderAt {
	content := io.NewSectionReader(r.parser.Source.file, s.BodyOffset(), s.ContentBytes())
	if r.IsFar() {
		return farContent{content, r, s.BodyOffset()}
	}
	return content
}
