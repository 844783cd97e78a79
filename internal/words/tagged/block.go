package tagged

import (
	"slices"
	"sync"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/copies"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/vocab"
)

const (
	// Entries and tags are taken about this many at a time, so that all that is listed of them stays in the cache.
	batchEntries = 512
	batchTags    = 2048
	// A line of more tags is left to be unpacked, which bounds those lists.
	longestLine = 32 << 10
	// Writing a line from its tags takes about crowding times as long as unpacking takes beyond finding them.
	crowding = 3
	// One crowded block may be a cluster. This many more of them than of others speak for the segment.
	mostLosses = 2
)

// A scratch is the memory for one block. Its largest array has room for a tag for each byte, and is seldom
// filled. So it is kept apart from the segment's huge pages, and passed on from one segment to the next.
type scratch struct {
	memory                 arena.Arena
	side                   []byte
	parts, tags, hits, odd []uint32
	places, fields, passed []uint32
	values, recentValues   []uint64
	slots                  []kernel.Slot
}

var idle = sync.Pool{New: func() any { return &scratch{memory: arena.Arena{Thrifty: true}} }}

// A block is a search under way in one block.
//
// Tags with a newline cut it in lines. A line goes from after the last newline of one such tag, its left,
// up to the last newline of the next, its right. The first tag has no text, and is the left of the first line.
type block struct {
	*Finder
	*scratch
	// lead is the bit that is looked for. The others are tested only in the lines that have it.
	lead uint32

	numbers number.Reader
	// The numbers are read up to the tag at numbered. Those after batchStart are listed in the scratch,
	// where a place counts from that tag, and the first numbersPassed of them are before the next line.
	batchStart, numbered, numbersPassed int

	// before measures the text up to the end of the tag at measured.
	before   method.Run
	measured int

	out     []byte
	written int
	runs    []method.Run
	// lastRight ends the last line that was written, or is -1.
	lastRight int
}

// Lines does what method.Sieve.Lines says, with a block's ranks and its side stream.
func (f *Finder) Lines(ranks []uint32, side, out []byte, runs []method.Run) (_ []method.Run, ok bool) {
	s := idle.Get().(*scratch)
	defer idle.Put(s)
	b := block{Finder: f, scratch: s, lead: 1 << clauseShift, out: out, runs: runs, lastRight: -1}
	ok = b.resolve(ranks, side) && b.search()
	if !ok || b.written > len(out)/crowding {
		f.losses.Add(1)
	} else if f.losses.Load() > 0 {
		f.losses.Add(-1)
	}
	return b.runs, ok
}

// Crowded reports whether so many lines pass that the segment's other blocks are better unpacked.
func (f *Finder) Crowded() bool { return f.losses.Load() >= mostLosses }

func (b *block) limit() int { return len(b.out) - method.Slack }

// resolve lists the block's tags, and starts to read its numbers. Every token is at least a byte, so the size of the text bounds them.
func (b *block) resolve(ranks []uint32, side []byte) (ok bool) {
	// The kernels may read past the end of a side stream that is too short, so they get a copy with room after it.
	padded := arena.Fit(&b.memory, &b.side, len(side)+max(copies.SideSlack, number.SideSlack))
	clear(padded[copy(padded, side):])
	side = padded[:len(side)]
	arena.Fit(&b.memory, &b.tags, 1+b.limit()+kernel.SpanSlack)
	b.tags[0] = kernel.TagNewline

	var n int
	var bitsRead uint
	if b.Copies == nil {
		n = kernel.Gather(ranks, b.table.Spans, b.table.Parts, b.tags[1:])
	} else {
		resolver := b.Copies.NewResolver(side, b.tags[1:][:b.limit()+copies.Slack])
		parts := arena.Fit(&b.memory, &b.parts, min(b.limit(), batchEntries*vocab.MaxEntryParts)+kernel.SpanSlack+copies.Slack)
		for batch := range slices.Chunk(ranks, batchEntries) {
			gathered := kernel.Gather(batch, b.table.Spans, b.table.Parts, parts[:len(parts)-copies.Slack])
			if !resolver.Resolve(parts[:gathered]) {
				return false
			}
		}
		n, bitsRead = len(resolver.Tokens()), resolver.BitsRead()
	}
	if b.Numbers != nil {
		b.numbers = b.Numbers.NewReader(side, bitsRead, &b.memory, &b.recentValues)
	}
	b.tags = b.tags[:1+n]
	return n <= b.limit() && b.tags[n]&kernel.TagNewline != 0
}

// search goes through the block in batches of whole lines.
func (b *block) search() (ok bool) {
	for left, last := 0, len(b.tags)-1; left < last; {
		right, _ := b.rightOf(min(left+batchTags, last))
		if right-left > batchTags+longestLine || !b.searchBatch(left, right) {
			return false
		}
		left = right
	}
	return true
}

// searchBatch takes the lines from the one with that left to the one with that right.
func (b *block) searchBatch(from, to int) (ok bool) {
	tags, lead := b.tags[from:to+1], b.lead
	if lead&b.judged != 0 {
		if !b.readNumbers(from, to) {
			return false
		}
		b.tagNumbers(lead)
	}
	hits := arena.Fit(&b.memory, &b.hits, len(tags)+kernel.PickSlack)
	right := from
	for _, hit := range hits[:kernel.Pick(tags, lead, lead, hits)] {
		at := from + int(hit)
		if b.held[tags[hit]&kernel.TagSize>>kernel.TagSizeShift]&lead == 0 && !b.partsDigits(at-1) && !b.partsDigits(at) {
			continue
		}
		if at > right {
			if right, ok = b.takeLine(at, from, to); !ok {
				return false
			}
		}
		// A right is also the left of the next line.
		if at == right && at < to {
			if right, ok = b.takeLine(at+1, from, to); !ok {
				return false
			}
		}
	}
	return true
}

// partsDigits is false only if the tag at an index and the next do not meet between two digits.
func (b *block) partsDigits(at int) bool {
	if at == 0 || at+1 == len(b.tags) {
		return false
	}
	left, right := b.tags[at], b.tags[at+1]
	isDigit := func(b byte) bool { return b-'0' < 10 }
	return spaces(left, right) == 0 &&
		(left&vocab.MarkBit != 0 || isDigit(b.text(left)[len(b.text(left))-1])) &&
		(right&vocab.MarkBit != 0 || isDigit(b.text(right)[0]))
}

func spaces(left, right uint32) int {
	return kernel.Spaces(byte(left>>kernel.TagFlagsShift), byte(right>>kernel.TagFlagsShift))
}

// A line is its left and its right, and its range of the listed numbers.
type line struct{ left, right, firstNumber, endNumber int }

// takeLine writes the line that a tag lies in or ends, if that meets every clause. It returns the line's right.
// A clause that the line does not meet becomes the lead, since the present one may be in every line.
func (b *block) takeLine(at, batchFrom, batchTo int) (right int, ok bool) {
	left, before := b.leftOf(at)
	right, after := b.rightOf(at)
	missing := b.required &^ (before | after)
	if unmet := missing &^ b.judged; unmet != 0 {
		b.lead = unmet & -unmet
		return right, true
	}
	if !b.readNumbers(batchFrom, batchTo) {
		return right, false
	}
	l := line{left, right, b.passNumbers(left), b.passNumbers(right)}
	for ; missing != 0; missing &= missing - 1 {
		if bit := missing & -missing; len(b.passing(bit, l.firstNumber, l.endNumber)) == 0 {
			b.lead = bit
			return right, true
		}
	}
	return right, b.detail != method.WholeBlocks && b.writeLine(l)
}

// leftOf returns the last tag with a newline before an index, and the bits of all from there up to the index.
func (b *block) leftOf(at int) (left int, bits uint32) {
	tags := b.tags
	for left = at; bits&kernel.TagNewline == 0; {
		left--
		bits |= tags[left]
	}
	return left, bits
}

// rightOf returns the first tag with a newline from an index on, and the bits of all from the index to there.
func (b *block) rightOf(at int) (right int, bits uint32) {
	tags := b.tags
	for right = at - 1; bits&kernel.TagNewline == 0; {
		right++
		bits |= tags[right]
	}
	return right, bits
}
