package container

import (
	"encoding/binary"
	"fmt"
	"sort"

	"github.com/mdz/mdz/internal/container/checksum"
)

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
	// Verbatim tells a Writer that blocks may hold their text as it is. It is not stored.
	Verbatim bool
}

// Add appends a block to the table.
func (h *Head) Add(b Block) {
	b.Before = h.Text()
	b.Offset = h.BlockBytes()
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
func (h *Head) Section() []byte { return h.section(nil) }

// section builds the section in buffer.
func (h *Head) section(buffer []byte) []byte {
	out := startSection(buffer)
	out = appendNumber(out, h.Method)
	out = appendNumber(out, h.TextOffset)
	out = binary.LittleEndian.AppendUint32(out, h.TextSum)
	out = appendNumber(out, int64(len(h.Blocks)))
	for _, b := range h.Blocks {
		out = appendNumber(out, b.PackedBytes)
		out = appendExtent(out, b.Text)
		out = binary.LittleEndian.AppendUint32(out, b.Sum)
	}
	out = append(out, h.Model...)
	return Seal(out, KindSegment)
}

// parse reads the body of the section at offset. Model points into body.
func (h *Head) parse(body []byte, offset int64) error {
	f := fields{rest: body}
	h.Method = f.number()
	h.TextOffset = f.number()
	h.TextSum = f.uint32()
	count := f.number()
	if count > maxBlocks {
		return Fault(ErrLimit, offset, fmt.Sprintf("a segment of more than %d blocks", maxBlocks))
	}
	if count == 0 || count*leastTableEntryBytes > int64(len(f.rest)) {
		return Corrupt(offset, "invalid block count")
	}
	h.Blocks = make([]Block, 0, count)
	for range count {
		var b Block
		b.PackedBytes = f.number()
		b.Text = f.extent()
		b.Sum = f.uint32()
		h.Add(b)
		if b.Text.Bytes > MaxBlockBytes || b.PackedBytes > maxPackedBytes || h.Text().Bytes > MaxSegmentBytes {
			return Fault(ErrLimit, offset, "a block or a segment is too large")
		}
		if f.invalid || b.PackedBytes == 0 {
			return Corrupt(offset, "invalid block table")
		}
	}
	h.Model = f.rest
	return nil
}

// A Segment is a head and its place in the file.
type Segment struct {
	Head
	// Version is the format of the segment's member.
	Version int
	Source  *Source
	// Offset is where the section starts, and BlocksOffset where the first block does.
	Offset, BlocksOffset int64
	// Before is the text before the segment, in all members.
	Before Extent
	// SearchIndex is the section that covers this segment, or the zero Section. Only Reader.Next sets it.
	SearchIndex Section
	// Mended says that the section's body had a flipped bit.
	Mended bool
}

// End returns the offset of the byte after the last block.
func (s *Segment) End() int64 { return s.BlocksOffset + s.BlockBytes() }
