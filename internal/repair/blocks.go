package repair

import (
	"encoding/binary"
	"slices"
	"sort"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
)

// maxInserted is how many bytes more than expected may still belong to a segment's last block.
const maxInserted = 256 << 10

// locateBlocks finds where each block of a segment is, and in what condition.
func (s *survey) locateBlocks(head *container.Segment) (stretches []stretch) {
	var marks *markTable
	at := head.BlocksOffset
	for i := 0; i < len(head.Blocks); {
		next := stretch{span: span{at, at + markedBytes(&head.Blocks[i])}, first: i, count: 1}
		next.condition = s.checkBlock(&head.Blocks[i], at)
		if next.condition == damaged {
			if marks == nil {
				marks = newMarkTable(head.Blocks)
			}
			next = s.damagedStretch(head, marks, i, at)
		} else {
			s.settled = next.to
		}
		s.measureUnbroken(next)
		s.expected = next.to
		if next.openEnded {
			// The header that ends it was found by a search, and so proves nothing.
			s.expected = at + head.BlockBytes() - head.Blocks[i].Offset
		}
		stretches = appendStretch(stretches, next)
		at = next.to
		i += next.count
	}
	return stretches
}

func markedBytes(b *container.Block) int64 { return b.End() - b.Offset }

func appendStretch(stretches []stretch, next stretch) []stretch {
	if len(stretches) > 0 && next.condition == sound {
		last := &stretches[len(stretches)-1]
		if last.condition == sound {
			last.to = next.to
			last.count += next.count
			return stretches
		}
	}
	return append(stretches, next)
}

// measureUnbroken confirms a run that is too long to be the text of one block.
func (s *survey) measureUnbroken(blocks stretch) {
	if blocks.condition != sound {
		s.unbrokenFrom = blocks.to
		return
	}
	// The parity of a file in the text would take a block's mark for damage, and heal the break.
	seams, _ := slices.BinarySearch(s.seams, blocks.to)
	if seams > 0 {
		s.unbrokenFrom = max(s.unbrokenFrom, s.seams[seams-1])
	}
	if blocks.to-s.unbrokenFrom > container.MaxVerbatimBytes {
		s.run.confirmed = true
	}
}

// checkBlock tests the bytes at an offset against a block, and charges the allowance if they are not it.
func (s *survey) checkBlock(b *container.Block, at int64) condition {
	size := markedBytes(b)
	if !s.affords(span{at, at + size}) {
		return damaged
	}
	marked := s.peek(at, size)
	if marked == nil {
		return damaged
	}
	packed, ok := b.Verify(marked)
	if ok {
		return sound
	}
	if checksum.Of(packed) == b.Sum {
		return unmarked
	}
	trial := fit(&s.buffer, len(packed))
	copy(trial, packed)
	if checksum.Mend(trial, b.Sum) {
		return mended
	}
	s.allowance -= size
	return damaged
}

// damagedStretch returns what lies between an offset, where block i should have been, and the next usable block.
func (s *survey) damagedStretch(head *container.Segment, marks *markTable, i int, from int64) stretch {
	// If no bytes were dropped or inserted from here on, the blocks' offsets count from origin.
	origin := from - head.Blocks[i].Offset
	next, at, ok := s.findBlock(head.Blocks, marks, i, origin)
	if ok {
		return stretch{span: span{from, at}, first: i, count: next - i, condition: damaged}
	}
	due := span{from, origin + head.BlockBytes()}
	_, closed := container.ParseHeader(s.peek(due.to, container.HeaderBytes))
	rest := stretch{span: due, first: i, count: len(head.Blocks) - i, condition: damaged, openEnded: !closed}
	if rest.openEnded {
		rest.to = s.endOfBlocks(head, due)
	}
	return rest
}

// findBlock returns the first usable block from i on, and its offset.
func (s *survey) findBlock(blocks []container.Block, marks *markTable, i int, origin int64) (block int, at int64, ok bool) {
	if i+1 < len(blocks) {
		at = origin + blocks[i+1].Offset
		if s.checkBlock(&blocks[i+1], at) != damaged {
			return i + 1, at, true
		}
	}
	dueEnd := origin + blocks[len(blocks)-1].End()
	for at = origin + blocks[i].Offset + 1; s.allowance > 0; at++ {
		data := s.peek(at, container.HeaderBytes)
		// A block may hold an mdz file, so a header ends the search only once all blocks are overdue.
		_, isHeader := container.ParseHeader(data)
		if len(data) < container.BlockMarkBytes || isHeader && at >= dueEnd {
			break
		}
		s.allowance--
		candidates := marks.blocksWith(binary.LittleEndian.Uint32(data))
		if len(candidates) == 0 {
			continue
		}
		block, ok = nearest(blocks, candidates, i, at-origin)
		if ok && s.checkBlock(&blocks[block], at) != damaged {
			return block, at, true
		}
	}
	return 0, 0, false
}

// nearest picks, of equal blocks, the one from first on that is due closest to an offset.
func nearest(blocks []container.Block, candidates []int, first int, offset int64) (block int, ok bool) {
	skipped, _ := slices.BinarySearch(candidates, first)
	candidates = candidates[skipped:]
	if len(candidates) == 0 {
		return 0, false
	}
	i := sort.Search(len(candidates)-1, func(i int) bool {
		halfway := (blocks[candidates[i]].Offset + blocks[candidates[i+1]].Offset) / 2
		return offset <= halfway
	})
	return candidates[i], true
}

// endOfBlocks returns where a segment's last blocks seem to end, given where they are due.
func (s *survey) endOfBlocks(head *container.Segment, due span) int64 {
	within := span{due.from, min(due.to+maxInserted, s.size)}
	if s.mayHoldFraming(head) {
		within.from = min(due.to, within.to)
	}
	if within.bytes() <= 0 || !s.affords(within) {
		return max(due.from, min(due.to, s.size))
	}
	for section := range s.headers(within) {
		s.allowance -= section.Offset - within.from
		return section.Offset
	}
	s.allowance -= within.bytes()
	return min(due.to, s.size)
}

// mayHoldFraming reports whether a segment's blocks may hold their text as it is, so that an mdz file in it shows through.
func (s *survey) mayHoldFraming(head *container.Segment) bool {
	if len(head.Model) == 0 {
		return true
	}
	loaded, err := s.loader.Load(func(*arena.Arena) (*container.Segment, error) { return head, nil })
	if err != nil {
		return true
	}
	defer loaded.Release()
	return slices.Contains(loaded.Model.Describe().Uses, "binary")
}

// A markTable finds blocks by their marks.
type markTable struct {
	blocks map[uint32][]int
	// hints has a bit for the low bits of each mark, which rules out nearly every offset without a look-up.
	hints [hintBits / 64]uint64
}

const hintBits = 1 << 16

func newMarkTable(blocks []container.Block) *markTable {
	t := &markTable{blocks: map[uint32][]int{}}
	for i, b := range blocks {
		t.blocks[b.Sum] = append(t.blocks[b.Sum], i)
		hint := b.Sum % hintBits
		t.hints[hint/64] |= 1 << (hint % 64)
	}
	return t
}

// blocksWith returns the blocks that have a mark, in order.
func (t *markTable) blocksWith(mark uint32) []int {
	hint := mark % hintBits
	if t.hints[hint/64]&(1<<(hint%64)) == 0 {
		return nil
	}
	return t.blocks[mark]
}
