package repair

import (
	"bytes"
	"slices"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/segment"
)

// A walk goes through the sections of a file and writes their text.
type walk struct {
	*cursor
	out *output

	// expected is where the next section should be. If it is not, a scan starts at settled.
	expected, settled int64
	// inMember is set from a member's first segment to its end section.
	inMember   bool
	memberText int64
	// seen lists the member's segments, as long as none was lost.
	seen  []container.Extent
	whole bool

	buffers            arena.Arena
	loader             *segment.Loader
	body, packed, text []byte
}

func (w *walk) run() {
	w.loader = segment.NewLoader(segment.Options{Threads: 1})
	w.expected = int64(container.StartBytes)
	sections := 0
	for ; w.out.err == nil; sections++ {
		header, at, ok := w.nextSection()
		if !ok {
			break
		}
		after := at + container.HeaderBytes + header.BodyBytes
		if header.Kind == container.KindSegment {
			w.segment(at, after)
		} else {
			w.end(at, after)
		}
	}
	// Past the last member nothing should be left, not even the start of another.
	if w.inMember || sections == 0 || w.size > w.expected-int64(container.StartBytes) {
		w.out.doubt(nil, -1)
	}
}

// nextSection returns the next segment or end section that can be had, and leaves its body in w.body.
func (w *walk) nextSection() (header container.Header, at int64, ok bool) {
	at = w.expected
	for header, ok = w.mendHeader(at); ok && header.Skippable() && w.allowance > 0; header, ok = w.mendHeader(at) {
		at, w.allowance = at+container.HeaderBytes+header.BodyBytes, w.allowance-container.HeaderBytes
	}
	if ok && w.readBody(header, at) {
		return header, at, true
	}
	for at = w.settled; ; at++ {
		if header, at, ok = w.findHeader(at); !ok || w.readBody(header, at) {
			return header, at, ok
		}
	}
}

func (c *cursor) findHeader(from int64) (container.Header, int64, bool) {
	for at := c.find(container.Mark, from); at < c.size; at = c.find(container.Mark, at+1) {
		if header, ok := container.ParseHeader(c.peek(at, container.HeaderBytes)); ok {
			return header, at, true
		}
	}
	return container.Header{}, c.size, false
}

func (w *walk) mendHeader(at int64) (container.Header, bool) {
	data := bytes.Clone(w.peek(at, container.HeaderBytes))
	header, ok := container.ParseHeader(data)
	for bit := 0; !ok && bit < 8*len(data); bit++ {
		data[bit/8] ^= 1 << (bit % 8)
		if header, ok = container.ParseHeader(data); ok {
			w.out.Repairs++
		}
		data[bit/8] ^= 1 << (bit % 8)
	}
	return header, ok
}

func (w *walk) readBody(header container.Header, at int64) bool {
	return (header.Kind == container.KindSegment || header.Kind == container.KindEnd) && header.BodyBytes <= container.MaxBodyBytes &&
		w.mend(&w.body, at+container.HeaderBytes, header.BodyBytes, header.BodySum)
}

// mend copies n bytes to buffer, and reports whether they have the checksum after at most one bit is flipped.
func (w *walk) mend(buffer *[]byte, at, n int64, sum uint32) bool {
	return w.try(at, n, func(data []byte) bool {
		if *buffer = append((*buffer)[:0], data...); !checksum.Mend(*buffer, sum) {
			return false
		}
		if !bytes.Equal(*buffer, data) {
			w.out.Repairs++
		}
		return true
	})
}

// enterMember notes any loss between the last member and a section at the given offset.
func (w *walk) enterMember(at int64, startsHere bool) {
	if w.inMember || startsHere && at > w.expected {
		w.out.doubt(nil, -1)
	}
	w.inMember, w.memberText, w.seen, w.whole = true, 0, w.seen[:0], true
}

// reach notes any loss before an offset in the member's text.
func (w *walk) reach(textOffset int64) {
	if textOffset > w.memberText {
		w.out.doubt(nil, textOffset-w.memberText)
		w.memberText, w.whole = textOffset, false
	}
}

func (w *walk) segment(at, after int64) {
	s, err := w.loader.Load(func(*arena.Arena) (*container.Segment, error) {
		head := &container.Segment{Version: container.Version, Offset: at, BlocksOffset: after}
		return head, head.Parse(w.body, at)
	})
	if err != nil {
		if !w.inMember {
			w.enterMember(at, false)
		}
		w.expected, w.settled = after, after
		return
	}
	defer s.Release()
	if !w.inMember || s.TextOffset < w.memberText {
		w.enterMember(at, s.TextOffset == 0)
	}
	w.reach(s.TextOffset)
	w.memberText, w.seen = w.memberText+s.Text().Bytes, append(w.seen, s.Text())
	w.expected, w.settled = w.blocks(s)
}

func (w *walk) end(at, after int64) {
	end, err := container.ParseEnd(w.body, at)
	var total int64
	for _, entry := range end.Index {
		total += entry.Text.Bytes
	}
	if !w.inMember {
		w.enterMember(at, total == 0)
	}
	w.reach(total)
	agrees := func(entry container.IndexEntry, text container.Extent) bool { return entry.Text == text }
	if err != nil || total < w.memberText || w.whole && !slices.EqualFunc(end.Index, w.seen, agrees) {
		w.out.doubt(nil, -1)
	}
	w.inMember, w.expected, w.settled = false, after+end.TrailerBytes+int64(container.StartBytes), after
}
