package repair

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
)

const (
	// maxEntries is the format's limit on a vocabulary, which also has at most two entries for each byte of text.
	maxEntries = 1 << 20
	// maxSurplus is how much more text than it replaced the noise in a block may decode to.
	maxSurplus = 4 << 20
)

// plannedHeads is a segment.Heads for the segments of a plan.
type plannedHeads struct {
	parser container.Parser
	rest   []*found
}

func (h *plannedHeads) Seekable() bool { return true }

func (h *plannedHeads) Next(a *arena.Arena) (*container.Segment, error) {
	if len(h.rest) == 0 {
		return nil, io.EOF
	}
	section := h.rest[0].section
	h.rest = h.rest[1:]
	return parseHead(h.parser, a, section)
}

func parseHead(parser container.Parser, a *arena.Arena, section container.Section) (*container.Segment, error) {
	head, err := parser.Segment(a, section)
	if err != nil {
		return nil, err
	}
	// The member's version byte has no checksum, and the latest format has every method.
	head.Version = container.Version
	return head, nil
}

// An unpacker writes the text of a plan.
type unpacker struct {
	*cursor
	out    *output
	source *segment.Source
	// entryAllowance is how many more entries of vocabularies may be loaded in vain. A real entry takes
	// about a byte of the file, but a few crafted bytes can claim a million and have no text to show for them.
	entryAllowance int64
	guesses        spans

	packed, text []byte
	// These describe the segment at hand. The checksum is that of its usable blocks.
	isLast  bool
	results []result
	textSum uint32
	// refuted is the block that is not to be mended, or -1.
	refuted int
	// endsText says that no usable block follows those at hand.
	endsText bool
}

func unpack(c *cursor, p *plan, out *output) {
	loader := segment.NewLoader(segment.Options{Threads: 1})
	source := segment.NewSource(loader, &plannedHeads{parser: c.parser(), rest: p.segments}, math.MaxInt64)
	u := &unpacker{cursor: c, out: out, source: source, guesses: p.guesses, entryAllowance: 2*maxEntries + 8*c.size}
	out.Repairs += p.repairs
	out.Unsupported = p.unsupported
	out.fillAllowance = container.MaxSegmentBytes + fillPerByte*c.size
	for i, f := range p.segments {
		u.isLast = i == len(p.segments)-1
		out.skip(f.missingBefore)
		if u.entryAllowance <= 0 {
			out.miss(Unknown)
			return
		}
		if c.err != nil || !out.allows(f.textBytes) {
			return
		}
		u.segment(f)
	}
	out.miss(p.missingAtEnd)
}

func (u *unpacker) segment(f *found) {
	s, err := u.source.Next()
	if err != nil {
		u.refuse(f, err)
		return
	}
	defer s.Release()
	start := u.out.TextBytes
	u.refuted = u.findRefuted(f, s)
	u.writeBlocks(f, s)
	u.judge(f, s)
	vocabulary := s.Model.Describe()
	written := u.out.TextBytes - start
	u.entryAllowance -= max(0, int64(vocabulary.Tokens+vocabulary.Phrases)-2*written)
}

func (u *unpacker) writeBlocks(f *found, s *segment.Segment) {
	u.results = u.results[:0]
	u.textSum = 0
	for i, blocks := range f.stretches {
		u.endsText = u.isLast && i == len(f.stretches)-1 && blocks.condition == damaged
		if blocks.condition == damaged {
			u.salvage(s, blocks)
		} else {
			u.expand(f, s, blocks)
		}
	}
}

// refuse reports a segment that could not be loaded.
func (u *unpacker) refuse(f *found, err error) {
	if !errors.Is(err, container.ErrUnsupported) {
		u.entryAllowance -= min(2*f.textBytes, maxEntries)
	} else if f.belongs() && u.out.Unsupported == nil {
		u.out.Unsupported = err
	}
	if f.belongs() {
		u.out.skip(f.textBytes)
	} else {
		u.out.miss(Unknown)
	}
}

// expand writes the text of blocks that pass their checksums. Where a mend is rejected, the bytes are taken as they are.
func (u *unpacker) expand(f *found, s *segment.Segment, blocks stretch) {
	at := blocks.from
	for i := blocks.first; i < blocks.first+blocks.count && u.out.err == nil; i++ {
		place := span{at, at + markedBytes(&s.Blocks[i])}
		at = place.to
		text, r := u.tryBlock(f, s, i, place.from)
		if r.standing == lost {
			u.salvage(s, stretch{span: place, first: i, count: 1})
			continue
		}
		u.textSum = checksum.Update(u.textSum, text)
		u.write(text, &s.Blocks[i], r)
	}
}

// salvage decodes the bytes that stand where damaged blocks belong. If bytes were
// dropped or inserted the cuts between the blocks are off, which spoils their starts.
func (u *unpacker) salvage(s *segment.Segment, blocks stretch) {
	last := blocks.first + blocks.count - 1
	for i := blocks.first; i <= last && u.out.err == nil; i++ {
		b := &s.Blocks[i]
		size := markedBytes(b)
		if i == last {
			size += maxInserted
		}
		size = min(size, blocks.bytes())
		packed := u.peek(blocks.from+container.BlockMarkBytes, size-container.BlockMarkBytes)
		blocks.from += size
		var text []byte
		if len(packed) > 0 {
			// Noise can decode to more text than it replaced, and must not crowd out what follows it.
			room := int(b.Text.Bytes) + min(8*len(packed), maxSurplus)
			text, _ = s.Model.Unpack(0, packed, fit(&u.text, room+method.Slack))
		}
		u.write(text, b, result{standing: lost})
	}
}

func (u *unpacker) write(text []byte, b *container.Block, r result) {
	if u.endsText {
		r.place = u.out.write(text, b.Text.Bytes)
	} else {
		r.place = u.out.replace(text, b.Text.Bytes)
	}
	u.results = append(u.results, r)
}

// fit makes *buffer n bytes long, with any contents.
func fit(buffer *[]byte, n int) []byte {
	*buffer = slices.Grow((*buffer)[:0], n)[:n]
	return *buffer
}

func countOf(happened bool) int {
	if happened {
		return 1
	}
	return 0
}
