package format

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/mikelolasagasti/xz"
	"github.com/ulikunitz/xz/lzma"
)

// A member unpacks one of the files that were joined to make a file. When it returns io.EOF, the source stands
// just past it. What follows is not left to the libraries, which confuse padding, junk and a member that is cut short.
type member interface {
	start(source *bufio.Reader, window int64) error
	io.Reader
}

var errJunk = errors.New("junk after the end")

func isEnd(err error) bool { return err == io.EOF } //nolint:errorlint // Only io.EOF itself is an end.

// skipZeros stops before a byte that is not zero, or returns io.EOF.
func skipZeros(source *bufio.Reader) (skipped bool, err error) {
	for {
		next, err := source.ReadByte()
		if err != nil {
			return skipped, err
		}
		if next != 0 {
			return skipped, source.UnreadByte()
		}
		skipped = true
	}
}

type gzipMember struct{ gzip.Reader }

func (g *gzipMember) start(source *bufio.Reader, _ int64) error {
	err := g.Reset(source)
	g.Multistream(false)
	return err
}

type xzStream struct {
	decoder *xz.Reader
	feed    xzFeed
}

func (x *xzStream) start(source *bufio.Reader, window int64) (err error) {
	x.feed = xzFeed{source: source}
	if x.decoder == nil {
		x.decoder, err = xz.NewReader(&x.feed, uint32(window))
	} else {
		err = x.decoder.Reset(&x.feed)
	}
	x.decoder.Multistream(false)
	return err
}

func (x *xzStream) Read(p []byte) (int, error) {
	n, err := x.decoder.Read(p)
	if isEnd(err) {
		// In this format zeros may stand between streams too, and the decoder has checked their number.
		if _, err := skipZeros(x.feed.source); err != nil {
			return n, err
		}
	}
	return n, err
}

// An xzFeed keeps the decoder, which reads ahead, from taking what follows a stream. It ends
// a piece wherever a stream may end, and leaves each piece in the source until the next is asked for.
type xzFeed struct {
	source *bufio.Reader
	lent   int
}

func (f *xzFeed) Read(p []byte) (int, error) {
	const endMark = "YZ"
	_, _ = f.source.Discard(f.lent) // They are in its buffer.
	f.lent = 0
	if _, err := f.source.Peek(1); err != nil {
		return 0, err
	}
	piece, _ := f.source.Peek(min(len(p), f.source.Buffered()))
	if piece[0] == endMark[1] {
		piece = piece[:1] // The piece before may have ended within the mark.
	} else if i := bytes.Index(piece, []byte(endMark)); i >= 0 {
		piece = piece[:i+len(endMark)]
	}
	f.lent = copy(p, piece)
	return f.lent, nil
}

// bzip2Streams reads all the streams as one member, since the decoder cannot be stopped between two.
type bzip2Streams struct {
	decoder io.Reader
	feed    bzip2Feed
}

func (b *bzip2Streams) start(source *bufio.Reader, _ int64) error {
	b.feed = bzip2Feed{Reader: source}
	b.decoder = bzip2.NewReader(&b.feed)
	return nil
}

func (b *bzip2Streams) Read(p []byte) (int, error) {
	n, err := b.decoder.Read(p)
	if err == nil || isEnd(err) {
		return n, err
	}
	taken := b.feed.takenPastEnd()
	if Bzip2.mayStart(taken) {
		return n, err
	}
	if len(bytes.Trim(taken, "\x00")) > 0 {
		return n, errJunk
	}
	if _, err := skipZeros(b.feed.Reader); err != nil {
		return n, err
	}
	return n, errJunk
}

// A bzip2Feed remembers the last 128 bits that the decoder has taken.
type bzip2Feed struct {
	*bufio.Reader
	high, low uint64
}

func (f *bzip2Feed) ReadByte() (byte, error) {
	next, err := f.Reader.ReadByte()
	if err == nil {
		f.high = f.high<<8 | f.low>>56
		f.low = f.low<<8 | uint64(next)
	}
	return next, err
}

// takenPastEnd returns the one or two bytes that the decoder has taken in search of another
// stream, if that is where it stands. A stream ends with a mark, a checksum, and up to 7 bits more.
func (f *bzip2Feed) takenPastEnd() []byte {
	const endMark, markBits, checksumBits = 0x177245385090, 48, 32
	last := []byte{byte(f.low >> 8), byte(f.low)}
	for past := 8; past < 8*(len(last)+1); past++ {
		shift := checksumBits + past
		if (f.high<<(64-shift)|f.low>>shift)&(1<<markBits-1) == endMark {
			return last[len(last)-past/8:]
		}
	}
	return nil
}

type lzmaStream struct {
	decoder *lzma.Reader
	// cut waits until the text that the decoder has in its window has been read.
	cut error
}

func (l *lzmaStream) start(source *bufio.Reader, window int64) (err error) {
	l.decoder, err = lzma.ReaderConfig{DictCap: int(window)}.NewReader(source)
	return err
}

func (l *lzmaStream) Read(p []byte) (int, error) {
	if header, _ := l.decoder.Header(); header.Size == 0 {
		return 0, io.EOF // The decoder would look for a first byte.
	}
	n, err := l.decoder.Read(p)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		l.cut = err
		return n, nil
	case err != nil && l.cut != nil:
		return n, l.cut
	default:
		return n, err
	}
}
