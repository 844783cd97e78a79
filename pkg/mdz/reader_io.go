package mdz

import (
	"bytes"
	"io"
	"math"
	"os"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
)

// An input is what a Reader reads from.
type input struct {
	sections container.Reader
	// file is set if the input is read by offset, counted from start.
	file  seekableFile
	start int64

	strayZeros int64
	// isLost says that the framing has a fault, after which the way must be found again.
	isLost     bool
	lastDamage string
}

type seekableFile interface {
	io.ReaderAt
	io.Seeker
}

// reset checks that r starts as an mdz file does.
func (in *input) reset(r io.Reader) error {
	source := container.StreamSource(r)
	in.file, in.start = asFile(r)
	if in.file != nil {
		source = container.FileSource(io.NewSectionReader(in.file, in.start, math.MaxInt64-in.start))
	}
	// The index is checked, so that a test of the file reports one that a search would ignore.
	in.sections.LoadKinds = string(container.KindSearchIndex)
	in.sections.KeepsOpening = true
	in.strayZeros = 0
	in.lastDamage = ""
	return in.sections.Reset(source)
}

// finish is called at the end of the file.
func (in *input) finish(loader *segment.Loader) (err error) {
	in.consumedTo(in.sections.Offset())
	in.strayZeros, err = loader.StrayZeros(&in.sections, in.sections.Offset())
	return err
}

// asFile returns r and its position if it is known to give the same bytes by offset as in order, and
// otherwise nil. Having the methods is not enough: a type may embed a file and change only Read.
func asFile(r io.Reader) (file seekableFile, position int64) {
	switch r := r.(type) {
	case *bytes.Reader:
		file = r
	case *io.SectionReader:
		file = r
	case *os.File:
		info, err := r.Stat()
		if err != nil || !info.Mode().IsRegular() {
			return nil, 0
		}
		file = r
	default:
		return nil, 0
	}
	position, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil, 0
	}
	return file, position
}

// consumedTo moves a file's position to where reading it in order would have left it.
func (in *input) consumedTo(offset int64) {
	if in.file != nil {
		_, _ = in.file.Seek(in.start+offset, io.SeekStart) // No read depends on it.
	}
}

// A counter counts what it writes, and makes a short write an error.
type counter struct {
	w     io.Writer
	total int64
	err   error
}

// Write implements io.Writer.
func (c *counter) Write(text []byte) (int, error) {
	before := c.total
	err := c.write(text)
	return int(c.total - before), err
}

func (c *counter) write(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	n, err := c.w.Write(text)
	if err == nil && n < len(text) {
		err = io.ErrShortWrite
	}
	c.total += int64(n)
	c.err = err
	return err
}
