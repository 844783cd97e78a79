package format

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// gzipMembers goes from member to member by itself, since the library takes the
// zeros that tar adds for damage, and a header that is cut short for the end.
type gzipMembers struct {
	source *bufio.Reader
	member gzip.Reader
}

func (g *gzipMembers) reset(source *bufio.Reader) error {
	g.source = source
	err := g.member.Reset(source)
	g.member.Multistream(false)
	if err == io.EOF { //nolint:errorlint // Only io.EOF itself is an end.
		return io.ErrUnexpectedEOF
	}
	return err
}

func (g *gzipMembers) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil {
		n, err = g.member.Read(p)
		if err == io.EOF { //nolint:errorlint // Only io.EOF itself is an end.
			err = g.nextMember()
		}
	}
	return n, err
}

func (g *gzipMembers) nextMember() error {
	next, err := g.source.Peek(1)
	if err != nil {
		return err
	}
	if next[0] != 0 {
		return g.reset(g.source)
	}
	for {
		padding, err := g.source.ReadByte()
		if err != nil {
			return err
		}
		if padding != 0 {
			return errors.New("junk after the end")
		}
	}
}

// zstdFrames reads the frames of a zstd file.
type zstdFrames struct {
	decoder *zstd.Decoder
}

func (z *zstdFrames) reset(source *bufio.Reader, window uint64) (err error) {
	if z.decoder != nil {
		return z.decoder.Reset(endGuard{source})
	}
	// With a concurrency of 1 the decoder starts no goroutine, so it needs no closing.
	z.decoder, err = zstd.NewReader(endGuard{source}, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(window), zstd.WithDecoderMaxMemory(window))
	return err
}

func (z *zstdFrames) Read(p []byte) (int, error) { return z.decoder.Read(p) }

// An endGuard fails a read that the end of the file cuts short. The zstd decoder asks for
// exactly what it needs, but takes a part of a frame's magic number for a clean end.
type endGuard struct{ source io.Reader }

var errPartial = errors.New("the last frame is incomplete")

func (g endGuard) Read(p []byte) (int, error) {
	n, err := io.ReadFull(g.source, p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return n, errPartial
	}
	return n, err
}
