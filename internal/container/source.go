package container

import (
	"io"
	"math"
)

// A Source reads a file by offset. Over a stream, offsets must not go back.
type Source struct {
	file   io.ReaderAt
	stream io.Reader
	// far is nil unless the file is far away. The file then starts at farStart in it.
	far      prefetcher
	farStart int64
	// The stream has given at bytes, and then err.
	at  int64
	err error
}

// FileSource reads from r, at any offset and from any goroutine.
func FileSource(r io.ReaderAt) *Source {
	s := &Source{file: r}
	s.far, s.farStart = farFileOf(r)
	return s
}

// StreamSource reads from r in order, and never further than it is asked to.
func StreamSource(r io.Reader) *Source { return &Source{stream: r} }

// SourceOf reads the rest of r: by offset if it is a file that allows that, and otherwise in order.
func SourceOf(r io.Reader) *Source {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return StreamSource(r)
	}
	at, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return StreamSource(r)
	}
	return FileSource(io.NewSectionReader(file, at, math.MaxInt64-at))
}

// SizeOfRest returns how much of a file follows its position, which it keeps. That is 0 if it has no end.
func SizeOfRest(file io.Seeker) (int64, error) {
	at, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return 0, err
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return 0, nil // Some files of the system have no end to seek, and can still be read.
	}
	_, err = file.Seek(at, io.SeekStart)
	return end - at, err
}

// Seekable reports whether reads may be in any order, and at the same time.
func (s *Source) Seekable() bool { return s.file != nil }

// Read fills p. If the file ends first, the error says that it was cut short.
func (s *Source) Read(p []byte, offset int64) (n int, err error) {
	if s.file != nil {
		n, err = s.file.ReadAt(p, offset)
		offset += int64(n)
		if n == 0 && len(p) > 0 && IsEnd(err) {
			offset, err = s.endBefore(offset)
		}
	} else {
		n, err = s.readStream(p, offset)
		offset = s.at
	}
	switch {
	case n == len(p):
		return n, nil
	case err == nil || IsEnd(err):
		return n, truncatedError(offset)
	default:
		return n, err
	}
}

// endBefore returns the size of a file that has no byte at an offset. A reader that skips blocks may be far past it.
func (s *Source) endBefore(offset int64) (int64, error) {
	var probe [1]byte
	// The size is from low to high. Nearly always it is the offset itself, so that is tried first.
	low, high := int64(0), offset
	for at := offset - 1; low < high; at = low + (high-low)/2 {
		switch n, err := s.file.ReadAt(probe[:], at); {
		case n > 0:
			low = at + 1
		case err == nil || IsEnd(err):
			high = at
		default:
			return 0, err
		}
	}
	return low, nil
}

// readStream does not use io.ReadFull, which would hide whether an io.ErrUnexpectedEOF is the stream's own.
func (s *Source) readStream(p []byte, offset int64) (n int, err error) {
	if offset > s.at && s.err == nil {
		s.skipTo(offset)
	}
	const patience = 100
	for idle := 0; n < len(p) && s.err == nil; {
		var more int
		more, s.err = s.stream.Read(p[n:])
		n += more
		switch {
		case more > 0:
			idle = 0
		case idle < patience:
			idle++
		case s.err == nil:
			s.err = io.ErrNoProgress
		}
	}
	s.at += int64(n)
	err = s.err
	// A failure sticks, even if it came with the last bytes that were asked for. A stream that has ended may yet grow.
	if IsEnd(err) {
		s.err = nil
	}
	return n, err
}

// skipTo does not use io.CopyN, which would drop an error that comes with the last bytes.
func (s *Source) skipTo(offset int64) {
	var skipped int64
	skipped, s.err = io.Copy(io.Discard, io.LimitReader(s.stream, offset-s.at))
	s.at += skipped
	if s.err == nil && s.at < offset {
		s.err = io.EOF
	}
}
