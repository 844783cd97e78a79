package repair

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"sort"
)

// A view is a file with parts replaced. The file itself is never written.
type view struct {
	base    io.ReaderAt
	extents []extent
	size    int64
}

// An extent runs up to end in the view. It is either data or bytes of the base from an offset.
type extent struct {
	end, from int64
	data      []byte
}

// keep appends a range of the base.
func (v *view) keep(from, to int64) {
	if to > from {
		v.size += to - from
		v.extents = append(v.extents, extent{end: v.size, from: from})
	}
}

// insert appends a copy of data.
func (v *view) insert(data []byte) {
	if len(data) > 0 {
		v.size += int64(len(data))
		v.extents = append(v.extents, extent{end: v.size, data: bytes.Clone(data)})
	}
}

func (v *view) ReadAt(p []byte, offset int64) (n int, err error) {
	for i := sort.Search(len(v.extents), func(i int) bool { return v.extents[i].end > offset }); n < len(p); i++ {
		if i == len(v.extents) {
			return n, io.EOF
		}
		e, into := v.extents[i], offset+int64(n)
		part := p[n : int64(n)+min(int64(len(p)-n), e.end-into)]
		if i > 0 {
			into -= v.extents[i-1].end
		}
		if e.data != nil {
			copy(part, e.data[into:])
		} else if read, err := v.base.ReadAt(part, e.from+into); read < len(part) {
			return n + read, err
		}
		n += len(part)
	}
	return n, nil
}

// A cursor reads a file through a window. After a failed read it acts as if the file had ended.
type cursor struct {
	file   io.ReaderAt
	size   int64
	err    error
	window []byte
	start  int64
	// allowance is how many more bytes may be checked in vain. Without it, a
	// file full of false marks would take quadratic time.
	allowance int64
}

const windowBytes = 64 << 10

var errShrunk = errors.New("the file shrank while it was being read")

func newCursor(file io.ReaderAt, size int64) *cursor {
	return &cursor{file: file, size: size, allowance: 8*size + 1<<20}
}

// peek returns up to n bytes, which are valid until the next call and must not be changed.
func (c *cursor) peek(at, n int64) []byte {
	if n = min(n, c.size-at); at < 0 || n <= 0 || c.err != nil {
		return nil
	}
	if at < c.start || at+n > c.start+int64(len(c.window)) {
		size := int(min(max(n, windowBytes), c.size-at))
		c.window, c.start = slices.Grow(c.window[:0], size)[:size], at
		if read, err := c.file.ReadAt(c.window, at); read < size {
			if c.err = err; err == nil || errors.Is(err, io.EOF) {
				c.err = errShrunk
			}
			return nil
		}
	}
	return c.window[at-c.start:][:n]
}

// find returns the next offset of mark, or the size.
func (c *cursor) find(mark string, at int64) int64 {
	for len(c.peek(at, int64(len(mark)))) == len(mark) {
		rest := c.window[at-c.start:]
		if i := bytes.Index(rest, []byte(mark)); i >= 0 {
			return at + int64(i)
		}
		at += int64(len(rest) - len(mark) + 1)
	}
	return c.size
}

// try runs a check of n bytes if they are there and the allowance covers it, and charges it if it fails.
func (c *cursor) try(at, n int64, check func(data []byte) bool) bool {
	if at < 0 || at+n > c.size || n > c.allowance {
		return false
	}
	if data := c.peek(at, n); int64(len(data)) == n && check(data) {
		return true
	}
	c.allowance -= n
	return false
}
