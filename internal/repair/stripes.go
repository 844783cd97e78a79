package repair

import (
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/parity"
)

// A stripe is a run of the file and the intact packets that follow it.
type stripe struct {
	parity.Layout
	// The span is where the stripe is, counting back from its first intact packet.
	span
	parityEnd int64
	packets   []packet
}

type packet struct {
	index  int
	offset int64
}

// applyParity returns the file with each damaged stripe restored where that is possible.
func applyParity(c *cursor, p *plan) *view {
	out := &view{base: c.file}
	out.guesses = p.guesses
	// The file has been copied to the view up to done. The next stripe cannot start before floor.
	var done, floor int64
	for _, s := range findStripes(c, p.known.rest(c.size)) {
		if members, _ := slices.BinarySearch(p.memberStarts, s.to); members > 0 {
			floor = max(floor, p.memberStarts[members-1])
		}
		if r := s.restore(c, floor, p.sound); r != nil {
			out.keep(span{done, r.replaced.from})
			r.appendTo(out)
			done = r.replaced.to
		}
		floor = max(floor, done, s.parityEnd)
	}
	out.keep(span{done, c.size})
	return out
}

func findStripes(c *cursor, within spans) (stripes []stripe) {
	var packetEnd int64
	for at := range c.marks(parity.PacketMark, within...) {
		if at < packetEnd {
			continue
		}
		next, ok := readPacket(c, at)
		if !ok {
			continue
		}
		packetEnd = at + int64(next.PacketBytes())
		if len(stripes) > 0 && stripes[len(stripes)-1].goesOnWith(next) {
			last := &stripes[len(stripes)-1]
			last.packets = append(last.packets, next.packets...)
			last.parityEnd = next.parityEnd
			continue
		}
		// A stripe inside this one belongs to an mdz file in the text.
		for len(stripes) > 0 && next.holds(stripes[len(stripes)-1]) {
			stripes = stripes[:len(stripes)-1]
		}
		stripes = append(stripes, next)
	}
	return stripes
}

// readPacket returns the stripe as the one packet at an offset describes it, if that is intact.
func readPacket(c *cursor, at int64) (stripe, bool) {
	layout, index, ok := parity.ParsePacketHeader(c.peek(at, parity.PacketHeaderBytes))
	if !ok {
		return stripe{}, false
	}
	size := int64(layout.PacketBytes())
	if !c.affords(span{at, at + size}) {
		return stripe{}, false
	}
	data := c.peek(at, size)
	if data == nil || !parity.Intact(data) {
		c.allowance -= size
		return stripe{}, false
	}
	const sectionSizeBytes = 4
	packetsStart := at - int64(index)*size
	end := packetsStart - container.HeaderBytes
	return stripe{
		Layout:    layout,
		span:      span{end - int64(layout.StripeBytes), end},
		parityEnd: packetsStart + int64(layout.Packets())*size + sectionSizeBytes,
		packets:   []packet{{index: index, offset: at}},
	}, true
}

// goesOnWith reports whether a later packet is one more of this stripe. Bytes may have been dropped between them.
func (s *stripe) goesOnWith(next stripe) bool {
	return s.Layout == next.Layout && next.to <= s.to && next.packets[0].index > s.packets[len(s.packets)-1].index
}

func (s *stripe) holds(inner stripe) bool { return inner.from >= s.from && inner.to < s.to }
