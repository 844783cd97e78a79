package container

// An IndexEntry locates a segment.
type IndexEntry struct {
	// Offset is where the segment's section starts: in an End, counted from the
	// member's start, and from Reader.Index, from the file's.
	Offset int64
	Text   Extent
	// Version is that of the segment's member. It is set only by Reader.Index.
	Version int

	// These are for a file that is far away, and are set only if its end is sound. The span reaches to the next head or the end section.
	span      int64
	isCrowded bool
}

// An End is the body of the section that closes a member.
type End struct {
	// TrailerBytes is the size of the skippable sections after it that still belong to the member.
	TrailerBytes int64
	Index        []IndexEntry
	// Offset is where the section starts, counted from the member's start.
	Offset int64
	// Mended says that the section's body had a flipped bit.
	Mended bool
}

// section builds the section in buffer.
func (e *End) section(buffer []byte) []byte {
	out := appendTrailerSize(startSection(buffer), e.TrailerBytes)
	var last int64
	for _, entry := range e.Index {
		out = appendNumber(out, entry.Offset-last)
		out = appendExtent(out, entry.Text)
		last = entry.Offset
	}
	out = appendNumber(out, e.Offset-last)
	return sealWithSize(out, KindEnd)
}

// appendTrailerSize gives every size but 0 four bytes, since the size of the parity depends on the size of this field.
func appendTrailerSize(out []byte, n int64) []byte {
	if n == 0 {
		return append(out, 0)
	}
	const more = 0x80
	return append(out, byte(n)|more, byte(n>>7)|more, byte(n>>14)|more, byte(n>>21))
}

// parseEnd reads the body of the section at offset.
func parseEnd(body []byte, offset int64) (End, error) {
	f := fields{rest: body}
	var e End
	e.TrailerBytes = f.number()
	// Offset is that of each segment in turn, and ends as that of the section.
	e.Offset = f.number()
	for len(f.rest) > sizeBytes && !f.invalid {
		text := f.extent()
		if len(e.Index) == maxSegments || text.Bytes > MaxSegmentBytes {
			return End{}, Fault(ErrLimit, offset, "too many segments in a member, or one too large")
		}
		e.Index = append(e.Index, IndexEntry{Offset: e.Offset, Text: text})
		distance := f.number()
		if distance < leastSegmentBytes {
			return End{}, Corrupt(offset, "the index lists a segment that cannot fit")
		}
		e.Offset += distance
	}
	size := int64(f.uint32())
	if f.invalid || len(f.rest) > 0 || size != int64(HeaderBytes+len(body)) {
		return End{}, Corrupt(offset, "invalid index")
	}
	return e, nil
}
