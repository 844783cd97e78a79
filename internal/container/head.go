package container

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"sort"

	"github.com/mdz/mdz/internal/container/checksum"
)

// BlockMarkBytes is the size of the copy of its checksum that precedes each
// block. It lets a block be found again after bytes were dropped or inserted.
const BlockMarkBytes = 4

// An Extent measures a piece of text.
type Extent struct {
	Bytes    int64
	Newlines int64
	// Open says that the last byte is not a newline.
	Open bool
}

// Measure returns the extent of text.
func Measure(text []byte) Extent {
	return Extent{int64(len(text)), int64(bytes.Count(text, []byte{'\n'})), len(text) > 0 && text[len(text)-1] != '\n'}
}

// Then returns the extent of e followed by next.
func (e Extent) Then(next Extent) Extent {
	if next.Bytes == 0 {
		return e
	}
	return Extent{e.Bytes + next.Bytes, e.Newlines + next.Newlines, next.Open}
}

// Lines counts a last line without a newline too.
func (e Extent) Lines() int64 { return e.Newlines + e.openBit() }

func (e Extent) openBit() int64 {
	if e.Open {
		return 1
	}
	return 0
}

func (e Extent) append(out []byte) []byte {
	return appendNumbers(out, e.Bytes, e.Newlines*2+e.openBit())
}

func (f *fields) extent() (e Extent, possible bool) {
	e.Bytes = f.number()
	lines := f.number()
	e.Newlines, e.Open = lines/2, lines%2 == 1
	return e, !f.short && e.Lines() > 0 && e.Lines() <= e.Bytes
}

// A Block is an entry in a segment's table.
type Block struct {
	Text        Extent
	PackedBytes int64
	Sum         uint32 // of the packed bytes

	// Before is the text before the block in its segment, and Offset is where
	// its mark is, counted from the first block's. Neither is stored.
	Before Extent
	Offset int64
}

// End returns the offset of the byte after the block.
func (b *Block) End() int64 { return b.Offset + BlockMarkBytes + b.PackedBytes }

// Verify checks a block's mark and packed bytes, and returns the latter.
func (b *Block) Verify(marked []byte) (packed []byte, ok bool) {
	packed = marked[BlockMarkBytes:]
	return packed, binary.LittleEndian.Uint32(marked) == b.Sum && checksum.Of(packed) == b.Sum
}

// A Head is the body of a segment's section. The blocks follow the section.
type Head struct {
	// Method is the number of the way in which the blocks are packed.
	Method     int64
	TextOffset int64 // in the member
	TextSum    uint32
	Blocks     []Block
	// Model is what the method needs for every block.
	Model []byte
}

// Add appends a block to the table.
func (h *Head) Add(b Block) {
	b.Before, b.Offset = h.Text(), h.BlockBytes()
	h.Blocks = append(h.Blocks, b)
}

// Text returns the extent of the segment's text.
func (h *Head) Text() Extent {
	if len(h.Blocks) == 0 {
		return Extent{}
	}
	last := &h.Blocks[len(h.Blocks)-1]
	return last.Before.Then(last.Text)
}

// BlockAt returns the block that holds an offset in the segment's text, or the nearest one.
func (h *Head) BlockAt(offset int64) int {
	return sort.Search(len(h.Blocks)-1, func(i int) bool { return h.Blocks[i+1].Before.Bytes > offset })
}

// BlockBytes returns the size of the blocks with their marks.
func (h *Head) BlockBytes() int64 {
	if len(h.Blocks) == 0 {
		return 0
	}
	return h.Blocks[len(h.Blocks)-1].End()
}

// Section returns the head as a section.
func (h *Head) Section() []byte {
	out := make([]byte, HeaderBytes, 64+16*len(h.Blocks)+len(h.Model))
	out = appendNumbers(out, h.Method, h.TextOffset)
	out = binary.LittleEndian.AppendUint32(out, h.TextSum)
	out = appendNumbers(out, int64(len(h.Blocks)))
	for _, b := range h.Blocks {
		out = binary.LittleEndian.AppendUint32(b.Text.append(appendNumbers(out, b.PackedBytes)), b.Sum)
	}
	return Seal(append(out, h.Model...), KindSegment)
}

// Parse reads the body of the section at offset. Model points into body.
func (h *Head) Parse(body []byte, offset int64) error {
	const leastPerBlock = 7
	f := fields{rest: body}
	h.Method = f.number()
	h.TextOffset = f.number()
	h.TextSum = f.uint32()
	count := f.number()
	if count > MaxBlocks {
		return Fault(ErrLimit, offset, fmt.Sprintf("a segment of more than %d blocks", MaxBlocks))
	}
	if count == 0 || count*leastPerBlock > int64(len(f.rest)) {
		return Corrupt(offset, "invalid block count")
	}
	h.Blocks = make([]Block, 0, count)
	for range count {
		packed := f.number()
		text, possible := f.extent()
		h.Add(Block{Text: text, PackedBytes: packed, Sum: f.uint32()})
		if text.Bytes > MaxBlockBytes || packed > maxPackedBytes || h.Text().Bytes > MaxSegmentBytes {
			return Fault(ErrLimit, offset, "a block or a segment is too large")
		}
		if !possible || f.short || packed == 0 {
			return Corrupt(offset, "invalid block table")
		}
	}
	h.Model = f.rest
	return nil
}
