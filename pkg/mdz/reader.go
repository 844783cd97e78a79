package mdz

import (
	"cmp"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
)

const (
	// Read unpacks this much at a time for each worker, which is enough to keep them all busy.
	readBytesPerWorker = 2 << 20
	// A shorter segment is unpacked too soon to hide the loading of the next.
	overlapFrom = 2 << 20
)

// A Reader unpacks a stream, and every member joined to it. It returns only
// text that has passed a checksum, and io.EOF only when the whole stream has.
// Its first error sticks.
//
// The zero Reader has the default options, and is ready after [Reader.Reset].
type Reader struct {
	settings settings
	loader   *segment.Loader
	input    input
	source   *segment.Source
	err      error

	// The blocks of the current segment, if there is one, are still to be unpacked from nextBlock on.
	current   *segment.Segment
	nextBlock int
	// ahead is the segment after the current one if that is loaded, and aheadErr what came in its place.
	ahead    *segment.Segment
	aheadErr error

	// unread is the end of buffer that Read has yet to return.
	buffer, unread []byte
}

// NewReader checks that r starts as an mdz file does, and returns a Reader for it.
func NewReader(r io.Reader, options ...Option) (*Reader, error) {
	s, err := settle(options)
	if err != nil {
		return nil, err
	}
	z := &Reader{settings: s}
	if err := z.Reset(r); err != nil {
		return nil, err
	}
	return z, nil
}

// Reset discards the Reader's state and makes it read from r. It keeps its options and its memory.
func (z *Reader) Reset(r io.Reader) error {
	if z.loader == nil {
		z.settings.fillDefaults()
		z.loader = segment.NewLoader(z.settings.loading(method.Everything))
		z.source = segment.NewSource(z.loader, &z.input, z.settings.maxOutput)
	}
	z.discard()
	z.input.sections.Resumable = z.settings.damageReport != nil
	z.attempt(func() error {
		err := z.input.reset(r)
		if z.input.isLost = z.goesOn(err); z.input.isLost {
			return nil
		}
		return err
	})
	return z.err
}

// discard lets go of all the text that has not been returned.
func (z *Reader) discard() {
	for _, s := range [...]*segment.Segment{z.current, z.ahead} {
		if s != nil {
			s.Release()
		}
	}
	z.current = nil
	z.ahead = nil
	z.aheadErr = nil
	z.unread = nil
}

// attempt keeps the error of a step, or one that says that the step never returned.
func (z *Reader) attempt(step func() error) {
	z.err = errInterrupted
	z.err = step()
}

// Read returns the next text.
func (z *Reader) Read(p []byte) (int, error) {
	for len(z.unread) == 0 && z.err == nil && len(p) > 0 {
		z.attempt(z.fillBuffer)
	}
	if len(z.unread) == 0 {
		return 0, z.err
	}
	n := copy(p, z.unread)
	z.unread = z.unread[n:]
	return n, nil
}

func (z *Reader) fillBuffer() error {
	if err := z.findText(); err != nil {
		return err
	}
	z.buffer = z.buffer[:0]
	err := z.unpack(int64(z.loader.Workers())*readBytesPerWorker, func(text []byte) error {
		z.buffer = append(z.buffer, text...)
		return nil
	})
	z.unread = z.buffer
	return err
}

// WriteTo writes the rest of the text to w. It is faster than Read, and io.Copy uses it.
// It is fastest on a regular [os.File], a [bytes.Reader] or an [io.SectionReader],
// where it loads each vocabulary while the segment before it is unpacked.
func (z *Reader) WriteTo(w io.Writer) (int64, error) {
	out := &counter{w: w}
	z.writeUnread(out)
	for z.err == nil {
		z.attempt(func() error { return z.writeSegment(out) })
	}
	if container.IsEnd(out.err) {
		// A later call must not take the writer's error for the end of the text.
		z.err = fmt.Errorf("writing the text: %w", out.err)
		return out.total, out.err
	}
	if container.IsEnd(z.err) {
		return out.total, nil
	}
	return out.total, z.err
}

// writeUnread keeps the error that was to follow the unread text, unless the writer fails first.
func (z *Reader) writeUnread(out *counter) {
	text := z.unread
	following := z.err
	z.unread = nil
	z.attempt(func() error { return out.write(text) })
	if z.err == nil {
		z.err = following
	}
}

// writeSegment writes the rest of a segment.
func (z *Reader) writeSegment(out *counter) error {
	err := z.findText()
	if err != nil {
		return err
	}
	textBytes := z.current.Text().Bytes
	if textBytes < overlapFrom || !z.source.MayOverlap() {
		return z.unpack(textBytes, out.write)
	}
	parallel.Do(z.loader.Workers(),
		func() { err = z.unpack(textBytes, out.write) },
		func() { z.ahead, z.aheadErr = z.source.Next() })
	return err
}

// findText moves on to the next segment if the current one has no block left.
func (z *Reader) findText() error {
	if z.source == nil {
		return errNotReset
	}
	if z.current != nil && z.nextBlock < len(z.current.Blocks) {
		return nil
	}
	next, err := z.ahead, z.aheadErr
	z.ahead = nil
	z.discard()
	if next == nil && err == nil {
		next, err = z.source.Next()
	}
	for z.goesOn(err) {
		next, err = z.source.Next()
	}
	z.current = next
	z.nextBlock = 0
	if container.IsEnd(err) {
		return cmp.Or(z.input.finish(z.loader), err)
	}
	return err
}

// unpack delivers whole blocks of the current segment, as many as fit in textBytes but one for each worker at least.
func (z *Reader) unpack(textBytes int64, deliver func([]byte) error) error {
	s := z.current
	from := z.nextBlock
	fitting := len(s.Blocks)
	if end := s.Blocks[from].Before.Bytes + textBytes; end < s.Text().Bytes {
		fitting = s.BlockAt(end)
	}
	z.nextBlock = min(max(fitting, from+s.Workers()), len(s.Blocks))
	defer z.input.consumedTo(s.BlocksOffset + s.Blocks[z.nextBlock-1].End())
	if z.settings.damageReport != nil {
		return z.deliverPastDamage(s, from, z.nextBlock, deliver)
	}
	return s.Deliver(from, z.nextBlock, func(e segment.Excerpt) error { return deliver(e.Text) })
}

// Close makes further reads fail. It does not close the underlying reader, and a Reader may be dropped without it.
func (z *Reader) Close() error {
	z.unread = nil
	z.err = ErrClosed
	return nil
}
