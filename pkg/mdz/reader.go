package mdz

import (
	"errors"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/segment/method"
)

// A Reader unpacks a stream, and every member joined to it. It returns only
// text that has passed a checksum, and io.EOF only when the whole stream has.
// Its first error sticks.
type Reader struct {
	settings settings
	loader   *segment.Loader
	source   *segment.Source
	// The blocks of the current segment, if there is one, are still to be unpacked from next on.
	current *segment.Segment
	next    int
	err     error

	buffer, unread []byte
}

// NewReader checks that r starts as an mdz file does, and returns a Reader for it.
func NewReader(r io.Reader, options ...Option) (*Reader, error) {
	s, err := settle(options)
	if err != nil {
		return nil, err
	}
	z := &Reader{settings: s, loader: segment.NewLoader(s.loading(method.Everything))}
	if err := z.Reset(r); err != nil {
		return nil, err
	}
	return z, nil
}

// Reset discards the Reader's state and makes it read from r. It keeps its options and its memory.
func (z *Reader) Reset(r io.Reader) error {
	z.release()
	z.unread = nil
	var sections *container.Reader
	sections, z.err = container.NewReader(container.StreamSource(r))
	z.source = segment.NewSource(z.loader, sections, z.settings.maxOutput)
	return z.err
}

func (z *Reader) release() {
	if z.current != nil {
		z.current.Release()
		z.current = nil
	}
}

// Read returns the next text.
func (z *Reader) Read(p []byte) (int, error) {
	for len(z.unread) == 0 && z.err == nil && len(p) > 0 {
		z.buffer = z.buffer[:0]
		// Enough at a time to keep every worker busy.
		z.err = z.unpack(int64(z.loader.Workers())<<20, func(text []byte) error {
			z.buffer = append(z.buffer, text...)
			return nil
		})
		z.unread = z.buffer
	}
	if len(z.unread) == 0 {
		return 0, z.err
	}
	n := copy(p, z.unread)
	z.unread = z.unread[n:]
	return n, nil
}

// WriteTo writes the rest of the text to w. It is faster than Read, and io.Copy uses it.
func (z *Reader) WriteTo(w io.Writer) (int64, error) {
	out := counter{w: w}
	if err := out.write(z.unread); err != nil {
		z.err = err
	}
	for z.unread = nil; z.err == nil && out.err == nil; {
		z.err = z.unpack(container.MaxSegmentBytes, out.write)
	}
	if out.err == nil && errors.Is(z.err, io.EOF) {
		return out.total, nil
	}
	return out.total, z.err
}

// unpack delivers about that many bytes, from one segment.
func (z *Reader) unpack(textBytes int64, deliver func([]byte) error) error {
	if z.current == nil || z.next == len(z.current.Blocks) {
		z.release()
		s, err := z.source.Next()
		if err != nil {
			return err
		}
		z.current, z.next = s, 0
	}
	s, from := z.current, z.next
	z.next = s.BlockAt(s.Blocks[from].Before.Bytes+textBytes-1) + 1
	return s.Deliver(from, z.next, func(e segment.Excerpt) error { return deliver(e.Text) })
}

// Close makes further reads fail. It does not close the underlying reader, and a Reader may be dropped without it.
func (z *Reader) Close() error {
	z.err, z.unread = ErrClosed, nil
	return nil
}

// A counter counts what it writes, and makes a short write an error.
type counter struct {
	w     io.Writer
	total int64
	err   error
}

func (c *counter) write(text []byte) error {
	if len(text) > 0 {
		var n int
		if n, c.err = c.w.Write(text); c.err == nil && n < len(text) {
			c.err = io.ErrShortWrite
		}
		c.total += int64(n)
	}
	return c.err
}
