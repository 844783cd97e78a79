package mdz

import (
	"cmp"
	"errors"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/segment/method"
)

// A Writer compresses what is written to it. It holds up to 32 MiB of text
// before it writes anything. The same text, options and flushes give the same
// bytes, whatever the sizes of the writes. Its first error sticks.
type Writer struct {
	settings   settings
	optionsErr error
	encoder    segment.Encoder
	out        *container.Writer
	err        error
	closed     bool
	progress   progress

	buffers     arena.Arena
	text, spare []byte
}

// NewWriter returns a Writer that writes to w. The caller must Close it.
func NewWriter(w io.Writer, options ...Option) *Writer {
	z := &Writer{}
	z.settings, z.optionsErr = settle(options)
	z.encoder.Level, z.encoder.Code, z.encoder.Threads = z.settings.level, z.settings.code, z.settings.threads
	z.progress.coarse = z.settings.progress
	z.progress.fine = z.settings.fineProgress
	if z.progress.fine != nil {
		z.encoder.Progress = z.progress.estimate
	}
	z.Reset(w)
	return z
}

// Reset discards the Writer's state and makes it write to w. It keeps its options and its memory.
func (z *Writer) Reset(w io.Writer) {
	z.out, z.err, z.closed, z.text = container.NewWriter(w, z.settings.parity), z.optionsErr, false, z.text[:0]
}

func (z *Writer) check() error {
	if z.closed && z.err == nil {
		return ErrClosed
	}
	return z.err
}

// Write compresses p.
func (z *Writer) Write(p []byte) (n int, err error) {
	for n < len(p) && z.check() == nil {
		if len(z.text) == segment.TextBytes {
			end := segmentEnd(z.text)
			z.err = z.pack(z.text[:end])
			z.text = append(z.text[:0], z.text[end:]...)
		}
		room := z.room()
		copied := copy(room, p[n:])
		z.text, n = z.text[:len(z.text)+copied], n+copied
	}
	return n, z.check()
}

// ReadFrom compresses all that r holds. It reads on while a segment is being packed.
func (z *Writer) ReadFrom(r io.Reader) (total int64, err error) {
	fill := func() {
		for len(z.text) < segment.TextBytes && err == nil {
			var n int
			n, err = r.Read(z.room())
			z.text, total = z.text[:len(z.text)+n], total+int64(n)
		}
	}
	for z.check() == nil && (err == nil || errors.Is(err, io.EOF)) {
		if fill(); err != nil {
			break
		}
		// As in Write, a full buffer is cut only if more text follows.
		var next [1]byte
		if _, err = io.ReadFull(r, next[:]); err != nil {
			break
		}
		full := z.text
		end := segmentEnd(full)
		if z.spare == nil {
			z.spare = arena.Dirty[byte](&z.buffers, segment.TextBytes)
		}
		z.text, z.spare, total = append(append(z.spare[:0], full[end:]...), next[0]), full, total+1
		parallel.Do(z.settings.threads, func() { z.err = z.pack(full[:end]) }, fill)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return total, cmp.Or(z.check(), err)
}

// room returns the free part of the buffer, which grows in steps so that a short text takes little memory.
func (z *Writer) room() []byte {
	if len(z.text) == cap(z.text) {
		size := segment.TextBytes
		for size/32 > len(z.text) && size > 32<<10 {
			size /= 32
		}
		z.text = append(arena.Dirty[byte](&z.buffers, size)[:0], z.text...)
	}
	return z.text[len(z.text):cap(z.text)]
}

// segmentEnd prefers a line end, but not at the cost of a much shorter segment.
func segmentEnd(full []byte) int {
	const tail = 1 << 20
	start := len(full) - tail
	return start + method.Cut(full[start:], tail-1)
}

func (z *Writer) pack(text []byte) error {
	z.progress.start(int64(len(text)))
	return z.encoder.Encode(text, func(p *segment.Packed) error {
		defer z.progress.finish(p.Head.Text().Bytes)
		return z.out.Write(&p.Head, p.Blocks)
	})
}

// Flush writes out all the text so far, so that a Reader can return it. It ends
// a segment, and every segment has its own vocabulary: flush seldom.
func (z *Writer) Flush() error {
	if !z.closed && z.err == nil && len(z.text) > 0 {
		z.err, z.text = z.pack(z.text), z.text[:0]
	}
	return z.err
}

// Close flushes and ends the file. It does not close the underlying writer. Calling it again is harmless.
func (z *Writer) Close() error {
	if z.Flush() == nil && !z.closed {
		z.err = z.out.Close()
	}
	z.closed = true
	return z.err
}
