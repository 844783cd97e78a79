package container

import (
	"encoding/binary"
	"hash/crc32"
	"slices"
)

// MaxSurelyMendedBytes is the size up to which damage passes for one flipped bit less than once in a million times.
const MaxSurelyMendedBytes = 1 << 32 / 8 / 1_000_000

// SecondSum is the check of a block's packed bytes that is independent of its checksum: the two polynomials share no factor.
func SecondSum(packed []byte) uint32 { return crc32.ChecksumIEEE(packed) }

// needsChecks reports whether a mend of some block could be false with nothing else to show it. Where
// text stands in a block as it is, damage that fools the block's checksum fools the text's in the same way.
func (h *Head) needsChecks() bool {
	return h.Verbatim && slices.ContainsFunc(h.Blocks, func(b Block) bool { return b.PackedBytes > MaxSurelyMendedBytes })
}

// checksSection builds the section for a head, whose own section has that tie, in buffer.
func (h *Head) checksSection(buffer []byte, tie uint32, marked [][]byte) []byte {
	sums := make([]uint32, len(h.Blocks))
	var at int64
	i := 0
	for _, piece := range marked {
		end := at + int64(len(piece))
		for ; i < len(h.Blocks); i++ {
			b := &h.Blocks[i]
			from := min(max(b.Offset+BlockMarkBytes, at), end)
			sums[i] = crc32.Update(sums[i], crc32.IEEETable, piece[from-at:min(b.End(), end)-at])
			if b.End() > end {
				break
			}
		}
		at = end
	}
	out := startSection(buffer)
	for _, sum := range append(sums, tie) {
		out = binary.LittleEndian.AppendUint32(out, sum)
	}
	return sealWithSize(out, KindChecks)
}

// Checks returns the second sum of each block, if a section holds them for that head and is sound.
func (p Parser) Checks(s, head Section) []uint32 {
	const sumBytes = 4
	contentBytes := s.BodyBytes - tieBytes - sizeBytes
	if s.Kind != KindChecks || contentBytes <= 0 || contentBytes > sumBytes*maxBlocks || contentBytes%sumBytes != 0 {
		return nil
	}
	body, _, err := p.body(s, func(size int) []byte { return make([]byte, size) })
	if err != nil {
		return nil
	}
	f := fields{rest: body}
	sums := make([]uint32, contentBytes/sumBytes)
	for i := range sums {
		sums[i] = f.uint32()
	}
	if f.uint32() != head.BodySum {
		return nil
	}
	return sums
}
