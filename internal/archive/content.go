package archive

import (
	"cmp"
	"fmt"
	"io"
	"sync"

	"github.com/mdz/mdz/internal/container"
)

// maxSparseBytes bounds the time that a few bytes of a tar file can ask for, since holes are read as zeros.
const maxSparseBytes = 1 << 40

// A Text is the tar file.
type Text interface {
	io.ReaderAt
	Size() int64
	// WriteRange is the fast way to a long range.
	WriteRange(w io.Writer, offset, length int64) (int64, error)
}

// Plain is a Text that is not packed.
type Plain struct{ *io.SectionReader }

// WriteRange implements Text.
func (p Plain) WriteRange(w io.Writer, offset, length int64) (int64, error) {
	return io.Copy(w, io.NewSectionReader(p, offset, length))
}

// A Content reads the bytes of one file.
type Content struct {
	*io.SectionReader
	text  Text
	entry *Entry
}

// NewContent returns the content of an entry, which is empty unless it HasContent.
func NewContent(text Text, e *Entry) (*Content, error) {
	c := &Content{text: text, entry: e}
	switch {
	case e.Kind != Sparse && e.Offset+e.Size > text.Size():
		return nil, fmt.Errorf("%w: it is cut short within this file", ErrTar)
	case e.Kind != Sparse:
		c.SectionReader = io.NewSectionReader(text, e.Offset, e.Size)
	case e.Size > maxSparseBytes:
		return nil, fmt.Errorf("%w: a sparse file of more than 1 TiB", container.ErrLimit)
	default:
		c.SectionReader = io.NewSectionReader(&sparseReader{text: text, entry: e}, 0, e.Size)
	}
	return c, nil
}

// WriteTo writes the rest of the content.
func (c *Content) WriteTo(w io.Writer) (int64, error) {
	if c.entry.Kind == Sparse {
		return io.Copy(w, c.SectionReader)
	}
	at, err := c.Seek(0, io.SeekCurrent)
	if err != nil || at >= c.Size() {
		return 0, err
	}
	n, err := c.text.WriteRange(w, c.entry.Offset+at, c.Size()-at)
	_, seekErr := c.Seek(n, io.SeekCurrent)
	return n, cmp.Or(err, seekErr)
}

// A sparseReader leaves the many forms of a map of holes to tar.Reader. That
// only goes forwards, so a read of an earlier place starts over.
type sparseReader struct {
	text  Text
	entry *Entry

	mu      sync.Mutex
	scanner *scanner
	at      int64
}

func (r *sparseReader) ReadAt(p []byte, offset int64) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.scanner == nil || offset < r.at {
		if err := r.rewind(); err != nil {
			return 0, err
		}
	}
	s := r.scanner
	n := 0
	_, err := io.CopyN(io.Discard, s.reader, offset-r.at)
	if err == nil {
		n, err = io.ReadFull(s.reader, p)
	}
	if err != nil {
		r.scanner = nil
		return n, s.fault(err)
	}
	r.at = offset + int64(n)
	return n, nil
}

func (r *sparseReader) rewind() (err error) {
	r.scanner, err = seekEntry(r.text, r.entry)
	r.at = 0
	return err
}

// seekEntry returns a scanner that has just read the entry's headers.
func seekEntry(text Text, e *Entry) (*scanner, error) {
	s := newScanner(io.NewSectionReader(text, e.Start, text.Size()-e.Start), e.Start)
	found, ok, err := s.next()
	if err != nil {
		return nil, err
	}
	found.Opaque = e.Opaque // That may depend on the content.
	if !ok || found != *e {
		return nil, invalid("an entry that does not match its header")
	}
	return s, nil
}

// isLabel reports whether an entry only names the volume, as that of tar -V does.
func isLabel(text Text, e *Entry) bool {
	if e.Kind != Other {
		return false
	}
	s, err := seekEntry(text, e)
	return err == nil && s.header.Typeflag == volumeLabel
}
