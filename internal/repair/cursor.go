package repair

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/mdz/mdz/internal/container"
)

const windowBytes = 64 << 10

var errShrunk = errors.New("the file shrank while it was being read")

// A cursor reads a file through a window. After a failed read it acts as if the file had ended.
type cursor struct {
	file io.ReaderAt
	size int64
	err  error

	window   []byte
	windowAt int64
	// allowance is how many more bytes may be checked in vain. Without it, a
	// file full of false marks would take quadratic time.
	allowance int64
}

func newCursor(file io.ReaderAt, size int64) *cursor {
	c := &cursor{file: file, size: size}
	c.renewAllowance()
	return c
}

func (c *cursor) renewAllowance() { c.allowance = 8*c.size + 1<<20 }

// affords reports whether a span is in the file, and may be checked.
func (c *cursor) affords(s span) bool {
	return s.from >= 0 && s.to <= c.size && s.bytes() <= c.allowance
}

// parser reads the framing through the cursor.
func (c *cursor) parser() container.Parser {
	return container.Parser{Source: container.FileSource(c), Mends: true}
}

// peek returns up to n bytes, which are valid until the next call and must not be changed.
func (c *cursor) peek(at, n int64) []byte {
	n = min(n, c.size-at)
	if at < 0 || n <= 0 || c.err != nil {
		return nil
	}
	if at < c.windowAt || at+n > c.windowAt+int64(len(c.window)) {
		c.fill(at, int(min(max(n, windowBytes), c.size-at)))
	}
	if c.err != nil {
		return nil
	}
	return c.window[at-c.windowAt:][:n]
}

func (c *cursor) fill(at int64, size int) {
	c.window = slices.Grow(c.window[:0], size)[:size]
	c.windowAt = at
	n, err := c.file.ReadAt(c.window, at)
	switch {
	case n == size:
	case err == nil || container.IsEnd(err):
		c.err = errShrunk
	default:
		c.err = err
	}
}

// ReadAt implements io.ReaderAt, for one goroutine at a time.
func (c *cursor) ReadAt(p []byte, at int64) (n int, err error) {
	for n < len(p) {
		piece := c.peek(at+int64(n), int64(min(len(p)-n, windowBytes)))
		if len(piece) == 0 {
			return n, io.EOF
		}
		n += copy(p[n:], piece)
	}
	return n, nil
}

// find returns the first offset in a span at which mark starts.
func (c *cursor) find(mark string, within span) (at int64, ok bool) {
	for at = within.from; at < within.to; {
		if len(c.peek(at, int64(len(mark)))) < len(mark) {
			break
		}
		rest := c.window[at-c.windowAt:]
		rest = rest[:min(int64(len(rest)), within.to-at+int64(len(mark))-1)]
		if i := bytes.Index(rest, []byte(mark)); i >= 0 {
			return at + int64(i), true
		}
		at += int64(len(rest) - len(mark) + 1)
	}
	return 0, false
}

// marks yields each offset in some spans at which mark starts.
func (c *cursor) marks(mark string, within ...span) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for _, s := range within {
			for {
				at, ok := c.find(mark, s)
				if !ok {
					break
				}
				if !yield(at) {
					return
				}
				s.from = at + 1
			}
		}
	}
}

// headers yields each undamaged header that starts in a span. It may be a file's own, or part of its text.
func (c *cursor) headers(within span) iter.Seq[container.Section] {
	return func(yield func(container.Section) bool) {
		// Among this many candidates, mending would find false headers.
		strict := container.Parser{Source: container.FileSource(c)}
		for at := range c.marks(container.Mark, within) {
			section, err := strict.Section(at)
			if err == nil && !yield(section) {
				return
			}
		}
	}
}
