package repair

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/parity"
)

// A stripe is a run of the file and the intact packets that follow it.
type stripe struct {
	parity.Layout
	end, parityEnd int64
	packets        []packet
}

type packet struct {
	index  int
	offset int64
}

func (s *stripe) start() int64 { return s.end - int64(s.StripeBytes) }

// applyParity returns the file with each damaged stripe restored where that is possible.
func applyParity(c *cursor, report *Report) *view {
	out := &view{base: c.file}
	var done, floor int64
	for _, s := range findStripes(c) {
		if start, shards, rebuilt := s.restore(c, floor); shards != nil {
			out.keep(done, start)
			for i, from := range shards {
				size := min(s.ShardBytes(), s.StripeBytes-i*s.ShardBytes())
				if from >= 0 {
					out.keep(from, from+int64(size))
				} else if size > 0 {
					out.insert(rebuilt[i][:size])
				}
			}
			done = max(s.end, start)
			report.Repairs++
		}
		floor = max(done, s.parityEnd)
	}
	out.keep(done, c.size)
	return out
}

func findStripes(c *cursor) (stripes []stripe) {
	for at := c.find(parity.PacketMark, 0); at < c.size; at = c.find(parity.PacketMark, at+1) {
		layout, index, ok := parity.ParsePacketHeader(c.peek(at, parity.PacketHeaderBytes))
		if !ok || !c.try(at, int64(layout.PacketBytes()), parity.Intact) {
			continue
		}
		size := int64(layout.PacketBytes())
		end := at - int64(index)*size - container.HeaderBytes
		if n := len(stripes); n == 0 || stripes[n-1].Layout != layout || end > stripes[n-1].end ||
			index <= stripes[n-1].packets[len(stripes[n-1].packets)-1].index {
			s := stripe{Layout: layout, end: end}
			// A stripe inside this one belongs to an mdz file that was itself compressed.
			for len(stripes) > 0 && stripes[len(stripes)-1].start() >= s.start() && stripes[len(stripes)-1].end < end {
				stripes = stripes[:len(stripes)-1]
			}
			stripes = append(stripes, s)
		}
		s := &stripes[len(stripes)-1]
		const sizeField = 4
		s.packets, s.parityEnd = append(s.packets, packet{index, at}), at+int64(layout.Packets()-index)*size+sizeField
		at += size - 1
	}
	return stripes
}

// restore returns where the stripe starts in the file, and where each shard is, or -1 for one
// that is in rebuilt. It returns no shards when nothing is damaged, or too much.
func (s *stripe) restore(c *cursor, floor int64) (start int64, offsets []int64, rebuilt [][]byte) {
	if 4*len(s.packets) < s.Packets() || int64(s.StripeBytes) > c.allowance {
		return 0, nil, nil
	}
	c.allowance -= int64(s.StripeBytes)
	packets := make([][]byte, s.Packets())
	for _, p := range s.packets {
		packets[p.index] = bytes.Clone(c.peek(p.offset, int64(s.PacketBytes())))
	}
	restorer := parity.NewRestorer(s.Layout, packets)
	if restorer == nil {
		return 0, nil, nil
	}

	// Where bytes were dropped or inserted, the early shards line up with the
	// stripe before and the late ones with the packets.
	start = max(s.start(), floor)
	shards, intact := make([][]byte, s.Shards()), true
	offsets = slices.Repeat([]int64{-1}, len(shards))
	for _, origin := range slices.Compact([]int64{s.start(), floor}) {
		for i := range shards {
			if shards[i] != nil {
				continue
			}
			from, shard := origin+int64(i*s.ShardBytes()), make([]byte, s.ShardBytes())
			size := max(0, min(len(shard), s.StripeBytes-i*len(shard)))
			if copy(shard, c.peek(from, int64(size))) != size || !restorer.Matches(i, shard) {
				intact = false
				continue
			}
			shards[i], offsets[i] = shard, max(from, 0)
		}
	}
	if intact {
		return 0, nil, nil
	}
	if rebuilt = restorer.Restore(shards); rebuilt == nil {
		return 0, nil, nil
	}
	// What precedes the stripe is its own displaced start, unless it is another member.
	if start > floor && !c.holdsEnd(floor, start) && bytes.HasPrefix(rebuilt[0], c.peek(floor, int64(container.StartBytes+container.HeaderBytes))) {
		start = floor
	}
	return start, offsets, rebuilt
}

func (c *cursor) holdsEnd(from, to int64) bool {
	header, at, ok := c.findHeader(from)
	for ok && at < to && header.Kind != container.KindEnd {
		header, at, ok = c.findHeader(at + 1)
	}
	c.allowance -= at - from
	return ok && at < to
}
