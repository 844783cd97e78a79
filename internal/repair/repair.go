// Package repair gets all the text that it can from a damaged file.
//
// A survey goes through the file with the container's parser, and plans where
// each segment and block is and how far it can be trusted. If it finds a flaw,
// guards and then parity restore bytes in a view of the file, and the view is
// surveyed again. The last plan is unpacked.
//
// The text of a file may itself hold mdz files, with sound framing and parity
// of their own. So nothing is trusted for passing its checksum alone: it must
// also be shown to belong to the outermost file.
package repair

import (
	"cmp"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/container"
)

// Unknown stands for a size that cannot be told.
const Unknown = -1

// A Gap is a part of the output that is not verified. It is empty where text is missing outright.
type Gap struct {
	Offset, Length      int64
	FirstLine, LastLine int64
	// OriginalBytes is the size of the text that belongs there, or Unknown.
	OriginalBytes int64
}

// A Report says how a recovery went.
type Report struct {
	TextBytes int64
	// Repairs counts the damage that was undone exactly.
	Repairs int
	Gaps    []Gap
	// StrayZeros counts the zeros after the last member that are not tar's padding. The last gap stands for them.
	StrayZeros int64
	// Unsupported is the first thing met that needs a newer release.
	Unsupported error
}

// Run writes the text of file to w. It fails rather than write more than maxText bytes.
func Run(w io.Writer, file io.ReaderAt, size, maxText int64) (Report, error) {
	out := &output{w: w, maxText: maxText}
	c := newCursor(file, size)
	p := surveyFile(c, history{})
	for _, restore := range [...]func(*cursor, *plan) *view{applyGuards, applyParity} {
		if p.flawless || c.err != nil {
			break
		}
		c.renewAllowance()
		v := restore(c, p)
		if v.repairs > 0 && c.err == nil {
			out.Repairs += v.repairs
			c = newCursor(v, v.size)
			p = surveyFile(c, v.history)
		}
	}
	if c.err != nil {
		return Report{}, c.err
	}
	opening, isTar := sniff(c, p)
	out.isTar = isTar
	unpack(c, p, out)
	if err := cmp.Or(c.err, out.err); err != nil {
		return out.Report, err
	}
	if out.TextBytes == 0 && len(out.Gaps) > 0 {
		// What an ordinary reader says of the start may name another format.
		_, startErr := container.NewReader(container.FileSource(file))
		return out.Report, fmt.Errorf("no text could be read: %w", cmp.Or(out.Unsupported, startErr, container.ErrCorrupt))
	}
	if p.zeros > 0 && !container.IsPadding(opening, size) {
		out.StrayZeros = p.zeros
		out.miss(Unknown)
	}
	return out.Report, nil
}
