package mdz

import (
	"errors"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/unpack"
)

// A Reader unpacks a stream, and every member joined to it. It returns only
// text that has passed a checksum, and io.EOF only when the whole stream has.
// Its first error sticks.
type Reader struct {
	settings settings
	sections *container.Reader
	unpacker *unpack.Unpacker
	// The blocks of the current segment from next to end are still to be unpacked.
	next, end int
	err       error

	buffer, unread []byte
}

// NewReader checks that r starts as an mdz file does, and returns a Reader for it.
func NewReader(r io.Reader, options ...Option) (*Reader, error) {
	s, err := settle(options)
	if err != nil {
		return nil, err
	}
	z := &Reader{settings: s, unpacker: s.newUnpacker()}
	if err := z.Reset(r); err != nil {
		return nil, err
	}
	return z, nil
}

// Reset discards the Reader's state and makes it read from r. It keeps its options and its memory.
func (z *Reader) Reset(r io.Reader) error {
	old := z.sections
	z.sections, z.err = container.NewReader(container.StreamSource(r))
	if old != nil {
		z.sections.Arena = old.Arena
	}
	z.next, z.end, z.unread = 0, 0, nil
	return z.err
}

// Read returns the next text.
func (z *Reader) Read(p []byte) (int, error) {
	for len(z.unread) == 0 && z.err == nil && len(p) > 0 {
		z.buffer = z.buffer[:0]
		// Enough at a time to keep every worker busy.
		z.err = z.unpack(int64(z.unpacker.Workers())<<20, func(text []byte) error {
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
	if z.next == z.end {
		s, err := z.settings.loadNext(z.sections, z.unpacker)
		if err != nil {
			return err
		}
		z.next, z.end = 0, len(s.Blocks)
	}
	s, from := z.unpacker.Segment, z.next
	z.next = s.BlockAt(s.Blocks[from].Before.Bytes+textBytes-1) + 1
	return z.unpacker.Text(from, z.next, func(e unpack.Excerpt) error { return deliver(e.Text) })
}

func (s *settings) loadNext(sections *container.Reader, u *unpack.Unpacker) (*container.Segment, error) {
	next, err := sections.Next()
	if err == nil {
		err = s.allowOutput(next.Before.Bytes + next.Text().Bytes)
	}
	if err == nil {
		err = u.Load(next, sections.Arena)
	}
	return next, err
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
