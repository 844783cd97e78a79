package repair

import (
	"encoding/binary"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/segment/method"
)

// maxInserted is how many bytes more than expected may still belong to a segment's last block.
const maxInserted = 256 << 10

// blocks writes a segment's text. It returns where the blocks end, and where the last sound one does.
func (w *walk) blocks(s *segment.Segment) (end, settled int64) {
	start, sound := *w.out, true
	var sum uint32
	var marks *markTable
	at := s.BlocksOffset
	settled = at
	for i := 0; i < len(s.Blocks) && w.out.err == nil; {
		if b := &s.Blocks[i]; w.readBlock(b, at) {
			text := arena.Fit(&w.buffers, &w.text, int(b.Text.Bytes)+method.Slack)
			if s.Unpack(0, i, w.packed, text) == nil {
				w.out.write(text[:b.Text.Bytes])
				sum = checksum.Update(sum, text[:b.Text.Bytes])
			} else {
				w.out.doubt(nil, b.Text.Bytes)
				sound = false
			}
			at, i = at+b.End()-b.Offset, i+1
			settled = at
			continue
		}
		if marks == nil {
			marks = newMarkTable(s.Blocks)
		}
		next, nextAt := w.findBlock(s.Blocks, marks, i, at)
		w.salvage(s.Model, s.Blocks[i:next], at, nextAt)
		at, i, sound = nextAt, next, sound && next == i
	}
	if sound && sum != s.TextSum {
		w.out.doubtSince(start)
	}
	return at, settled
}

// readBlock leaves the packed bytes in w.packed. The block's mark does not matter.
func (w *walk) readBlock(b *container.Block, at int64) bool {
	return w.mend(&w.packed, at+container.BlockMarkBytes, b.PackedBytes, b.Sum)
}

// A markTable finds blocks by their marks.
type markTable struct {
	blocks map[uint32][]int
	// hint rules out nearly every offset without a look-up.
	hint [1 << 10]uint64
}

func newMarkTable(blocks []container.Block) *markTable {
	t := &markTable{blocks: map[uint32][]int{}}
	for i, b := range blocks {
		t.blocks[b.Sum] = append(t.blocks[b.Sum], i)
		t.hint[uint16(b.Sum)/64] |= 1 << (b.Sum % 64)
	}
	return t
}

// findBlock returns the first sound block from i on, and its offset, where block i should
// have been at from. If there is none it returns their number and where they seem to end.
func (w *walk) findBlock(blocks []container.Block, marks *markTable, i int, from int64) (int, int64) {
	place := func(j int) int64 { return from + blocks[j].Offset - blocks[i].Offset }
	if i+1 < len(blocks) && w.readBlock(&blocks[i+1], place(i+1)) {
		return i + 1, place(i + 1)
	}
	expectedEnd := from + blocks[len(blocks)-1].End() - blocks[i].Offset
	for at := from + 1; w.allowance > 0; at++ {
		data := w.peek(at, container.HeaderBytes)
		// A stored block may hold a whole mdz file, so a section header ends the search only past the expected end.
		if _, isHeader := container.ParseHeader(data); len(data) < container.BlockMarkBytes || isHeader && at >= expectedEnd {
			break
		}
		w.allowance--
		mark := binary.LittleEndian.Uint32(data)
		if marks.hint[uint16(mark)/64]>>(mark%64)&1 == 0 {
			continue
		}
		// Equal blocks have equal marks. The one that is due nearest here is the likeliest.
		best := -1
		for _, j := range marks.blocks[mark] {
			if w.allowance--; j >= i && (best < 0 || max(place(j)-at, at-place(j)) < at-place(best)) {
				best = j
			}
		}
		if best >= 0 && w.readBlock(&blocks[best], at) {
			return best, at
		}
	}
	_, end, _ := w.findHeader(from)
	if end > expectedEnd+maxInserted {
		end = expectedEnd
	}
	return len(blocks), end
}

// salvage decodes the bytes that stand where the damaged blocks belong.
func (w *walk) salvage(model method.Model, blocks []container.Block, from, to int64) {
	for i := range blocks {
		b := &blocks[i]
		// If bytes were dropped or inserted the cuts are off, which costs a codeword each.
		size := max(0, min(b.End()-b.Offset, to-from))
		if i == len(blocks)-1 {
			size = max(0, min(to-from, size+maxInserted))
		}
		var text []byte
		if packed := w.peek(from+container.BlockMarkBytes, size-container.BlockMarkBytes); packed != nil {
			// Noise can decode to more text than it replaced, and must not crowd out what follows it.
			out := arena.Fit(&w.buffers, &w.text, int(b.Text.Bytes+8*int64(len(packed)))+method.Slack)
			text, _ = model.Unpack(0, packed, out)
		}
		w.out.doubt(text, b.Text.Bytes)
		from += size
	}
}
