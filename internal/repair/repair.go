// Package repair gets all the text that it can from a damaged file.
//
// Parity, and then guards, restore bytes in a view of the file. A walk over
// that view then mends single bits with the checksums, finds sections and
// blocks again by their marks, and decodes what is left of damaged blocks.
package repair

import (
	"bytes"
	"cmp"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/container"
)

// A Gap is a part of the output that is not verified. It is empty where text is missing outright.
type Gap struct {
	Offset, Length      int64
	FirstLine, LastLine int64
	// OriginalBytes is the size of the text that belongs there, or -1 if that is unknown.
	OriginalBytes int64
}

// A Report says how a recovery went.
type Report struct {
	TextBytes int64
	// Repairs counts the damage that was undone exactly.
	Repairs int
	Gaps    []Gap
}

// Run writes the text of file to w. Allow sees the size that the output is about to reach, and may refuse it.
func Run(w io.Writer, file io.ReaderAt, size int64, allow func(int64) error) (Report, error) {
	out := &output{w: w, allow: allow}
	c := newCursor(file, size)
	for _, apply := range [...]func(*cursor, *Report) *view{applyParity, applyGuards} {
		v := apply(c, &out.Report)
		if c.err != nil {
			return out.Report, c.err
		}
		c = newCursor(v, v.size)
	}
	(&walk{cursor: c, out: out}).run()
	err := cmp.Or(c.err, out.err)
	if err == nil && out.TextBytes == 0 && len(out.Gaps) > 0 {
		// What an ordinary reader says of the start may name another format.
		if _, err = container.NewReader(container.FileSource(file)); err == nil {
			err = container.ErrCorrupt
		}
		err = fmt.Errorf("no text could be read: %w", err)
	}
	return out.Report, err
}

type output struct {
	Report
	w        io.Writer
	allow    func(int64) error
	err      error
	newlines int64
}

func (o *output) write(text []byte) {
	if o.err == nil {
		o.err = o.allow(o.TextBytes + int64(len(text)))
	}
	if o.err != nil || len(text) == 0 {
		return
	}
	var n int
	if n, o.err = o.w.Write(text); o.err == nil && n < len(text) {
		o.err = io.ErrShortWrite
	}
	o.TextBytes += int64(n)
	o.newlines += int64(bytes.Count(text[:n], []byte{'\n'}))
}

// doubt writes text that is not verified, in place of so many original bytes.
func (o *output) doubt(text []byte, originalBytes int64) {
	if n := len(o.Gaps); n == 0 || o.Gaps[n-1].Offset+o.Gaps[n-1].Length != o.TextBytes {
		o.Gaps = append(o.Gaps, Gap{Offset: o.TextBytes, FirstLine: o.newlines + 1, LastLine: o.newlines + 1})
	}
	gap := &o.Gaps[len(o.Gaps)-1]
	if o.write(text); len(text) > 0 {
		gap.Length, gap.LastLine = o.TextBytes-gap.Offset, container.Extent{Newlines: o.newlines, Open: text[len(text)-1] != '\n'}.Lines()
	}
	if originalBytes < 0 || gap.OriginalBytes < 0 {
		gap.OriginalBytes = -1
	} else {
		gap.OriginalBytes += originalBytes
	}
}

// doubtSince withdraws the trust in all that was written after an earlier state of the output.
func (o *output) doubtSince(earlier output) {
	length := o.TextBytes - earlier.TextBytes
	o.Gaps = append(o.Gaps, Gap{earlier.TextBytes, length, earlier.newlines + 1, o.newlines + 1, length})
}
