package archive

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/internal/input/format"
)

// errTrailing reports that something other than zeros or another tar file follows the end of one.
var errTrailing = errors.New("other data follows its end")

// StartsTar reports whether text starts with a tar header.
func StartsTar(text io.Reader) bool {
	block := make([]byte, blockBytes)
	if _, err := io.ReadFull(text, block); err != nil || isZeros(block) {
		return false
	}
	_, err := tar.NewReader(bytes.NewReader(block)).Next()
	return !errors.Is(err, tar.ErrHeader)
}

// A scanner finds the entries of a tar file, and of any that are joined to it.
type scanner struct {
	tape   tape
	reader *tar.Reader
	// header is that of the last entry.
	header *tar.Header
	// ended says that an end mark has passed since the last entry.
	ended bool
	// start has room for the first bytes of a file.
	start [format.StartBytes]byte
}

// newScanner reads r, which stands at the given place in the text. If r is an
// io.SectionReader, content is passed over without being read.
func newScanner(r io.Reader, at int64) *scanner {
	s := &scanner{tape: tape{source: r, at: at}}
	s.restart()
	return s
}

// each visits the remaining entries.
func (s *scanner) each(visit func(Entry) error) error {
	for {
		e, found, err := s.next()
		if err != nil || !found {
			return err
		}
		var contentErr error
		if e.Kind == Regular {
			e.Opaque, contentErr = s.isOpaque(e.Size)
		}
		if err := visit(e); err != nil {
			return err
		}
		if contentErr != nil {
			return s.fault(contentErr)
		}
	}
}

// next leaves the reader at the start of the entry's content.
func (s *scanner) next() (e Entry, found bool, err error) {
	for {
		s.tape.watchForHeader()
		header, err := s.reader.Next()
		switch {
		case errors.Is(err, io.EOF) && s.tape.err == nil && !s.tape.sawHeader:
			if !s.tape.skipZeros() {
				return e, false, s.tape.err
			}
			s.ended = true
			s.restart()
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return e, false, s.fault(err)
		case header.Typeflag != tar.TypeXGlobalHeader:
			s.ended = false
			s.header = header
			e, err = s.describe(header)
			return e, err == nil, err
		}
	}
}

// restart reads on from where the tape stands, since a tar.Reader keeps its first error.
func (s *scanner) restart() { s.reader = tar.NewReader(&s.tape) }

func (s *scanner) fault(err error) error {
	switch {
	case s.tape.err != nil:
		return s.tape.err
	case s.ended:
		return fmt.Errorf("%w: %w, at byte %d of the text", ErrTar, errTrailing, s.tape.headerAt)
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%w: it is cut short at byte %d of the text", ErrTar, s.tape.at)
	default:
		return fmt.Errorf("%w: no header at byte %d of the text", ErrTar, s.tape.headerAt)
	}
}

func (s *scanner) describe(h *tar.Header) (Entry, error) {
	e := Entry{
		Name: h.Name, Path: Clean(h.Name), Kind: kindOf(h), Permissions: uint16(h.Mode & permissionBits),
		Seconds: h.ModTime.Unix(), Nanoseconds: int32(h.ModTime.Nanosecond()),
		Start: s.tape.headerAt, Offset: s.tape.at,
	}
	switch e.Kind {
	case Regular:
		e.Size = h.Size
	case Sparse:
		e.Size = h.Size
		e.Opaque = true
	case Symlink, HardLink:
		e.Link = h.Linkname
	}
	switch {
	case max(len(e.Name), len(e.Link)) > maxNameBytes:
		return e, fmt.Errorf("%w: a name of more than %d bytes, at byte %d of the text", container.ErrLimit, maxNameBytes, e.Start)
	case e.Size > maxFileBytes:
		return e, fmt.Errorf("%w: a file of %d bytes, at byte %d of the text", container.ErrLimit, e.Size, e.Start)
	case strings.Contains(e.Name, "\x00"):
		return e, s.fault(tar.ErrHeader)
	}
	return e, nil
}

// Types of entry that only GNU tar has.
const dumpedDirectory, continuation, volumeLabel = 'D', 'M', 'V'

// kindOf takes an unknown type for a regular file, as POSIX asks.
func kindOf(h *tar.Header) Kind {
	switch h.Typeflag {
	case tar.TypeDir, dumpedDirectory:
		return Directory
	case tar.TypeSymlink:
		return Symlink
	case tar.TypeLink:
		return HardLink
	case tar.TypeFifo:
		return Pipe
	case tar.TypeChar:
		return CharDevice
	case tar.TypeBlock:
		return BlockDevice
	case continuation, volumeLabel:
		return Other
	case tar.TypeGNUSparse:
		return Sparse
	}
	switch {
	case h.PAXRecords["GNU.sparse.major"] != "" || h.PAXRecords["GNU.sparse.numblocks"] != "":
		return Sparse
	case strings.HasSuffix(h.Name, "/"):
		return Directory
	default:
		return Regular
	}
}

// isOpaque tells a file that is packed or in UTF-16, and one whose last word runs into the next header for want of padding.
func (s *scanner) isOpaque(size int64) (bool, error) {
	start := s.start[:min(size, int64(len(s.start)))]
	if _, err := io.ReadFull(s.reader, start); err != nil || size == 0 {
		return false, err
	}
	if charset.UTF16(start) != nil || format.Of(start) != format.Plain {
		return true, nil
	}
	if size%blockBytes != 0 {
		return false, nil
	}
	if _, err := io.CopyN(io.Discard, s.reader, size-int64(len(start))-1); err != nil {
		return false, err
	}
	last := start[:1]
	_, err := io.ReadFull(s.reader, last)
	return last[0] > ' ', err
}
