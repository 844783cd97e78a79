package sift

import (
	"slices"

	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
)

// A window holds a run of whole blocks, and slides forwards over the text. So
// files that are viewed in order unpack each block once, straight into their place.
type window struct {
	*Sifter
	text []byte
	// from is the offset of text.
	from   int64
	packed []byte
}

func (w *window) end() int64 { return w.from + int64(len(w.text)) }

// view returns the text of a span, which is valid until the next call.
func (w *window) view(s span) ([]byte, error) {
	if s.from < w.from || s.from >= w.end() {
		w.text = w.text[:0]
		w.from = s.from
	} else if s.to > w.end() {
		w.text = w.text[:copy(w.text, w.text[s.from-w.from:])]
		w.from = s.from
	}
	for w.end() < s.to {
		if err := w.Segments.Use(w.segmentAt(w.end()), w.extend); err != nil {
			return nil, err
		}
	}
	return w.text[s.from-w.from : s.to-w.from], nil
}

// extend adds the block that the window ends at. An empty window moves back to the start of that block.
func (w *window) extend(s *segment.Segment) error {
	i := s.BlockAt(w.end() - s.Before.Bytes)
	block := blockSpan(s, i)
	if len(w.text) == 0 {
		w.from = block.from
	}
	packed, err := s.ReadPacked(i, &w.packed)
	if err != nil {
		return err
	}
	size := int(block.size())
	w.text = slices.Grow(w.text, size+method.Slack)
	if err := s.Unpack(0, i, packed, w.text[len(w.text):cap(w.text)]); err != nil {
		return err
	}
	w.text = w.text[:len(w.text)+size]
	return nil
}

// ReadAt reads a range that lies within the text.
func (w *window) ReadAt(p []byte, offset int64) (int, error) {
	text, err := w.view(span{offset, offset + int64(len(p))})
	return copy(p, text), err
}

func blockSpan(s *segment.Segment, i int) span {
	from := s.Before.Bytes + s.Blocks[i].Before.Bytes
	return span{from, from + s.Blocks[i].Text.Bytes}
}
