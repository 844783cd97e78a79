package container

import (
	"encoding/binary"
	"io"
)

// TextSumAt reads the text checksum from the head that an entry of Index points to, and nothing
// more of it. The result is unchecked, so it serves only to confirm a checksum known from elsewhere.
func (r *Reader) TextSumAt(entry IndexEntry) (sum uint32, ok bool) {
	var start [2*binary.MaxVarintLen64 + 4]byte
	if _, err := r.source.Read(start[:], entry.Offset+HeaderBytes); err != nil {
		return 0, false
	}
	f := fields{rest: start[:]}
	f.number() // the method
	f.number() // the text offset
	sum = f.uint32()
	return sum, !f.short
}

// ContentReader reads parts of a skippable section's content, unchecked, from a seekable file.
func (r *Reader) ContentReader(s Section) io.ReaderAt {
	return io.NewSectionReader(r.source.file, s.BodyOffset(), s.ContentBytes())
}
