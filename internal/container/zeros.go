package container

import (
	"bytes"
	"slices"
)

// skipPadding ends the file if it has only zeros left, as tar adds and a crash leaves. Its first bytes have been read.
func (r *Reader) skipPadding(piece []byte) error {
	at := r.at
	for isZero(piece) {
		at += int64(len(piece))
		buffer := r.scratch(maxScratchBytes)
		n, err := r.parser.Source.Read(buffer, at)
		if err != nil && !IsCutShort(err) {
			return err
		}
		if n == 0 {
			r.zeros = at - r.at
			r.at = at
			r.ended = true
			return nil
		}
		piece = buffer[:n]
	}
	return Corrupt(r.at, "junk after the end of the compressed data")
}

func isZero(data []byte) bool {
	return !slices.ContainsFunc(data, func(b byte) bool { return b != 0 })
}

// TrailingZeros counts the zeros after the last member of a file of that size. For a stream, Next must have returned io.EOF.
func (r *Reader) TrailingZeros(size int64) (int64, error) {
	if r.ended || !r.Seekable() {
		return r.zeros, nil
	}
	m, err := r.lastMember(size)
	if err != nil {
		return 0, err
	}
	section, err := r.parser.Section(m.endOffset)
	if err != nil {
		return 0, err
	}
	end, err := r.parser.End(section)
	if err != nil {
		return 0, err
	}
	return size - section.End() - end.TrailerBytes, nil
}

// Opening returns the file from its start, as far as it takes to read a tar header. A stream needs KeepsOpening.
func (r *Reader) Opening() *Source {
	if r.Seekable() {
		return r.parser.Source
	}
	return FileSource(bytes.NewReader(r.tape.opening))
}

// boundOpening ends the opening with the block that completes it, if that is in this segment.
func (r *Reader) boundOpening(s *Segment) {
	if s.Before.Bytes < TarBlockBytes && r.text.Bytes >= TarBlockBytes {
		last := &s.Blocks[s.BlockAt(TarBlockBytes-1-s.Before.Bytes)]
		r.tape.openingTo = min(r.tape.openingTo, s.BlocksOffset+last.End())
	}
}
