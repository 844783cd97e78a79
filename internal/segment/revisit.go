package segment

import (
	"cmp"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
)

// SegmentsAtOnce returns how many segments of the same Loader the memory allows to be in use together.
func (s *Segment) SegmentsAtOnce() int { return s.loader.plan.segments }

// Twin opens the segment once more, to do a second task at the same time. The
// twin shares the head, so it must be released first.
func (s *Segment) Twin() (*Segment, error) {
	return s.loader.Load(func(*arena.Arena) (*container.Segment, error) { return s.Segment, nil })
}

// AppendText appends a range of the whole text that lies within the segment, whose file is seekable. A task's Process may call it.
func (s *Segment) AppendText(out []byte, worker int, from, to int64) ([]byte, error) {
	for from < to {
		i := s.BlockAt(from - s.Before.Bytes)
		block := &s.Blocks[i]
		marked := make([]byte, block.End()-block.Offset)
		if _, err := s.Source.Read(marked, s.BlocksOffset+block.Offset); err != nil {
			return nil, err
		}
		packed, ok := block.Verify(marked)
		if !ok {
			return nil, s.damaged(i, "fails its checksum")
		}
		text := arena.Fit(&s.arena, &s.aside[worker], int(block.Text.Bytes)+method.Slack)
		if err := s.Unpack(worker, i, packed, text); err != nil {
			return nil, err
		}
		start := s.Before.Bytes + block.Before.Bytes
		end := min(to, start+block.Text.Bytes)
		out = append(out, text[from-start:end-start]...)
		from = end
	}
	return out, nil
}

// maxHeldBytes is more than a segment of text packs to.
const maxHeldBytes = 16 << 20

// AllowAnyOrder reports whether blocks can be read in any order. To allow that in a
// stream it reads them all into memory, which is possible only before the first task.
func (s *Segment) AllowAnyOrder() bool {
	if s.Source.Seekable() {
		return true
	}
	if s.BlockBytes() > maxHeldBytes {
		return false
	}
	packed := arena.Dirty[byte](&s.arena, int(s.BlockBytes()))
	n, err := s.Source.Read(packed, s.BlocksOffset)
	s.Source = container.FileSource(heldBlocks{packed[:n], s.BlocksOffset, err})
	return true
}

// heldBlocks is the part of a stream from offset on, and the error that ended it, if one did.
type heldBlocks struct {
	packed []byte
	offset int64
	err    error
}

func (h heldBlocks) ReadAt(p []byte, offset int64) (int, error) {
	n := copy(p, h.packed[min(offset-h.offset, int64(len(h.packed))):])
	if n < len(p) {
		return n, cmp.Or(h.err, io.EOF)
	}
	return n, nil
}
