package repair

import (
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
)

// An output writes text and keeps the report. Its first error sticks.
type output struct {
	Report
	w        io.Writer
	maxText  int64
	err      error
	newlines int64

	// isTar says that text must keep its offsets, for which fillAllowance more zeros may be written.
	isTar         bool
	fillAllowance int64
}

// allows reports whether n more bytes may be written.
func (o *output) allows(n int64) bool {
	if o.err == nil {
		o.err = segment.AllowText(o.TextBytes+n, o.maxText)
	}
	return o.err == nil
}

// write writes text in place of so many original bytes. It returns where, for the caller to doubt it later.
func (o *output) write(text []byte, originalBytes int64) Gap {
	place := Gap{Offset: o.TextBytes, FirstLine: o.newlines + 1, LastLine: o.newlines + 1, OriginalBytes: originalBytes}
	if len(text) == 0 || !o.allows(int64(len(text))) {
		return place
	}
	var n int
	n, o.err = o.w.Write(text)
	if o.err == nil && n < len(text) {
		o.err = io.ErrShortWrite
	}
	written := container.Measure(text[:n])
	place.Length = written.Bytes
	place.LastLine = o.newlines + written.Lines()
	o.TextBytes += written.Bytes
	o.newlines += written.Newlines
	return place
}

// miss notes that so many bytes are missing here, if any are.
func (o *output) miss(originalBytes int64) {
	if originalBytes != 0 {
		o.doubt(o.write(nil, originalBytes))
	}
}

// skip is miss, where more text follows.
func (o *output) skip(originalBytes int64) {
	if originalBytes != 0 {
		o.doubt(o.replace(nil, originalBytes))
	}
}

// doubt adds a gap after all others, and joins it to the last if they touch.
func (o *output) doubt(gap Gap) {
	n := len(o.Gaps)
	if n == 0 || o.Gaps[n-1].Offset+o.Gaps[n-1].Length != gap.Offset {
		o.Gaps = append(o.Gaps, gap)
		return
	}
	last := &o.Gaps[n-1]
	last.OriginalBytes = addSizes(last.OriginalBytes, gap.OriginalBytes)
	if gap.Length > 0 {
		last.Length += gap.Length
		last.LastLine = gap.LastLine
	}
}

func addSizes(a, b int64) int64 {
	if a == Unknown || b == Unknown {
		return Unknown
	}
	return a + b
}
