package container

import (
	"errors"
	"io"
	"math"
)

// A Source reads a file by offset. Over a stream, offsets must not go back.
type Source struct {
	file   io.ReaderAt
	stream io.Reader
	at     int64
}

// FileSource reads from r, at any offset and from any goroutine.
func FileSource(r io.ReaderAt) *Source { return &Source{file: r} }

// StreamSource reads from r in order, and never further than it is asked to.
func StreamSource(r io.Reader) *Source { return &Source{stream: r} }

// SourceOf reads the rest of r: by offset if it is a file that allows that, and otherwise in order.
func SourceOf(r io.Reader) *Source {
	if file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok {
		if at, err := file.Seek(0, io.SeekCurrent); err == nil {
			return FileSource(io.NewSectionReader(file, at, math.MaxInt64-at))
		}
	}
	return StreamSource(r)
}

// Seekable reports whether reads may be in any order, and at the same time.
func (s *Source) Seekable() bool { return s.file != nil }

// Read fills p. If the file ends first, the error says that it was cut short.
func (s *Source) Read(p []byte, offset int64) (n int, err error) {
	if s.file != nil {
		n, err = s.file.ReadAt(p, offset)
		offset += int64(n)
	} else {
		n, err = s.readStream(p, offset)
		offset = s.at
	}
	switch {
	case n == len(p):
		return n, nil
	case err == nil || errors.Is(err, io.EOF):
		return n, truncatedError(offset)
	default:
		return n, err
	}
}

func (s *Source) readStream(p []byte, offset int64) (n int, err error) {
	if offset > s.at {
		skipped, err := io.CopyN(io.Discard, s.stream, offset-s.at)
		if s.at += skipped; err != nil {
			return 0, err
		}
	}
	// io.ReadFull would hide whether an io.ErrUnexpectedEOF is the stream's own.
	const patience = 100
	for idle := 0; n < len(p) && err == nil; idle++ {
		var more int
		if more, err = s.stream.Read(p[n:]); more > 0 {
			n, idle = n+more, 0
		} else if err == nil && idle == patience {
			err = io.ErrNoProgress
		}
	}
	s.at += int64(n)
	return n, err
}
