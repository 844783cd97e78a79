package mdz

import (
	"io"
	"sync/atomic"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
)

// A textBuffer gathers the text of a segment, and one byte more: a full segment is cut at a line end
// only if more text follows.
type textBuffer struct {
	bytes        []byte
	segmentBytes int
}

// hold replaces the contents. Text may be a part of them.
func (b *textBuffer) hold(text []byte) {
	if len(text) > 0 && cap(b.bytes) != b.segmentBytes+1 {
		// Only a long stream has text left over, and it will need all the room.
		b.bytes = arena.Buffer(b.segmentBytes + 1)
	}
	b.bytes = append(b.bytes[:0], text...)
}

// room returns the free part of a buffer that is not overfull. The buffer grows
// in a few large steps, so that a short text takes little and a long one is copied little.
func (b *textBuffer) room() []byte {
	if len(b.bytes) == cap(b.bytes) {
		b.bytes = append(arena.Buffer(b.nextSize())[:0], b.bytes...)
	}
	return b.bytes[len(b.bytes):min(cap(b.bytes), b.segmentBytes+1)]
}

func (b *textBuffer) nextSize() int {
	const step, leastBytes = 16, 4 << 10
	size := b.segmentBytes + 1
	for size/step > max(len(b.bytes), leastBytes) {
		size /= step
	}
	return size
}

// isAtLastStep reports whether room will take the buffer to its full size.
func (b *textBuffer) isAtLastStep() bool {
	return len(b.bytes) == cap(b.bytes) && b.nextSize() > b.segmentBytes
}

// extend takes in the first n bytes of the room.
func (b *textBuffer) extend(n int) { b.bytes = b.bytes[:len(b.bytes)+n] }

func (b *textBuffer) overfull() bool { return len(b.bytes) > b.segmentBytes }

// cut divides an overfull buffer. It prefers a line end, but not at the cost of a much shorter segment.
func (b *textBuffer) cut() (text, rest []byte) {
	const tail = 1 << 20
	start := b.segmentBytes - tail
	end := start + method.Cut(b.bytes[start:b.segmentBytes], tail-1)
	return b.bytes[:end], b.bytes[end:]
}

// An intake reads a source into buffers.
type intake struct {
	source io.Reader
	total  int64
	// err is what ended the source.
	err error
	// abandoned ends a fill from another goroutine, once its current read returns.
	abandoned atomic.Bool
}

// fill reads until the buffer is overfull or the source has ended. It calls prepare before each read.
func (in *intake) fill(b *textBuffer, prepare func()) {
	for in.err == nil && !b.overfull() && !in.abandoned.Load() {
		prepare()
		var n int
		n, in.err = in.source.Read(b.room())
		b.extend(n)
		in.total += int64(n)
	}
}
