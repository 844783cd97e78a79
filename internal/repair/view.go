package repair

import (
	"bytes"
	"io"
	"sort"
)

// A view is a file with parts replaced. The file itself is never written.
type view struct {
	base    io.ReaderAt
	parts   []part
	size    int64
	repairs int
	history
}

// A history says where a view may flatter the file. The lists are in order.
type history struct {
	// seams holds where the parts start.
	seams []int64
	// unprovenStarts holds where a stripe was put in the place of a member's start that had been dropped.
	// It may as well be that of a file in the text, which the drop brought there.
	unprovenStarts []int64
	// guesses holds the patches that a guard found only after so many tries that chance may have had a part.
	guesses spans
}

// A part of a view is either data, or the bytes of the base from an offset on.
type part struct {
	span
	baseOffset int64
	data       []byte
}

// keep appends a span of the base.
func (v *view) keep(s span) {
	if s.bytes() <= 0 {
		return
	}
	start := v.size
	v.size += s.bytes()
	if len(v.parts) > 0 {
		last := &v.parts[len(v.parts)-1]
		if last.data == nil && last.baseOffset+last.bytes() == s.from {
			last.to = v.size
			return
		}
	}
	v.add(part{span: span{start, v.size}, baseOffset: s.from})
}

// insert appends a copy of data.
func (v *view) insert(data []byte) {
	if len(data) == 0 {
		return
	}
	start := v.size
	v.size += int64(len(data))
	v.add(part{span: span{start, v.size}, data: bytes.Clone(data)})
}

func (v *view) add(p part) {
	v.parts = append(v.parts, p)
	v.seams = append(v.seams, p.from)
}

// ReadAt implements io.ReaderAt.
func (v *view) ReadAt(p []byte, offset int64) (n int, err error) {
	first := sort.Search(len(v.parts), func(i int) bool { return v.parts[i].to > offset })
	for _, source := range v.parts[first:] {
		at := offset + int64(n)
		piece := p[n:]
		piece = piece[:min(int64(len(piece)), source.to-at)]
		if source.data != nil {
			copy(piece, source.data[at-source.from:])
		} else {
			read, err := v.base.ReadAt(piece, source.baseOffset+at-source.from)
			if read < len(piece) {
				return n + read, err
			}
		}
		n += len(piece)
		if n == len(p) {
			return n, nil
		}
	}
	return n, io.EOF
}
