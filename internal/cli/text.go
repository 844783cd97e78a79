package cli

import (
	"bufio"
	"fmt"
	"io"
	"sync"

	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/pkg/mdz"
)

// openText returns the text of an input in any format. Closing it leaves the input open.
// Several inputs may be open at once, on any goroutines.
func (in *input) openText(r reading) (io.ReadCloser, error) {
	s, err := in.identify()
	if err != nil {
		return nil, err
	}
	s.warnIfUnread(in.name)
	return s.openText(r)
}

// A stored is all the bytes of an input, and their format.
type stored struct {
	// The Reader is the input's *os.File if that is a regular file.
	io.Reader
	format format.Format
}

// isBare reports whether the bytes themselves are all the text that there is to be had.
func (s stored) isBare() bool { return s.format == format.Plain || !s.format.IsReadable() }

// warnIfUnread keeps the bytes of a packed file from passing for its text in silence.
func (s stored) warnIfUnread(name string) {
	if !s.format.IsReadable() {
		say(name + ": it is in " + string(s.format) + " format, which mdz does not unpack, so its bytes are taken as they are")
	}
}

// identify goes by the first bytes. A file that is named as ours and starts as none does is
// taken for a damaged one, rather than for plain text.
func (in *input) identify() (stored, error) {
	s, err := in.identifyByContent()
	if s.isBare() && hasSuffix(in.name) {
		s.format = format.MDZ
	}
	return s, err
}

func (in *input) identifyByContent() (s stored, err error) {
	if at, ok := in.offset(); ok {
		s.Reader = in.File
		s.format, err = formatAt(in.File, at)
	} else {
		buffered := bufio.NewReader(in.File)
		s.Reader = buffered
		s.format, err = format.Peek(buffered)
	}
	return s, err
}

func formatAt(file io.ReaderAt, offset int64) (format.Format, error) {
	var start [format.StartBytes]byte
	n, err := file.ReadAt(start[:], offset)
	if err == io.EOF {
		err = nil
	}
	return format.Of(start[:n]), err
}

// openText holds what is unpacked to --max-output. Plain text is as large as it looks, and has no limit.
func (s stored) openText(r reading) (io.ReadCloser, error) {
	switch {
	case s.isBare():
		return io.NopCloser(s.Reader), nil
	case s.format == format.MDZ:
		return openMDZ(s.Reader, r)
	}
	text, err := format.NewReader(s.Reader, s.format, r.memoryLimit())
	if err != nil {
		return nil, err
	}
	return &limitedText{ReadCloser: text, limit: r.outputLimit()}, nil
}

// copyText also returns the count of stray zeros at the end of an mdz file.
func (s stored) copyText(out io.Writer, r reading) (zeros int64, err error) {
	text, err := s.openText(r)
	if err != nil {
		return 0, err
	}
	defer text.Close() //nolint:errcheck // It was only read.
	_, err = io.Copy(out, text)
	return zerosAfter(text), err
}

// A limitedText fails rather than give more than its limit.
type limitedText struct {
	io.ReadCloser
	limit, given int64
}

func (t *limitedText) Read(p []byte) (int, error) {
	n, err := t.ReadCloser.Read(p)
	if left := t.limit - t.given; int64(n) > left {
		n = int(left)
		err = fmt.Errorf("%w: the text is longer than %d bytes", mdz.ErrLimit, t.limit)
	}
	t.given += int64(n)
	return n, err
}

// An idleReader has memory to give to the next file that is read with the same flags.
type idleReader struct {
	reader  *mdz.Reader
	reading reading
}

var idleReaders sync.Pool

// A pooledReader becomes idle when it is closed.
type pooledReader struct {
	*mdz.Reader
	reading reading
}

func openMDZ(source io.Reader, r reading) (text *pooledReader, err error) {
	text = &pooledReader{reading: r}
	if idle, ok := idleReaders.Get().(*idleReader); ok && idle.reading == r {
		text.Reader = idle.reader
		err = text.Reset(source)
	} else {
		text.Reader, err = mdz.NewReader(source, r.options()...)
	}
	return text, err
}

func (p *pooledReader) Close() error {
	if p.Reader != nil {
		idleReaders.Put(&idleReader{p.Reader, p.reading})
		p.Reader = nil
	}
	return nil
}
