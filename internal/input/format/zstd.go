package format

import (
	"bufio"
	"cmp"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

type zstdFrame struct {
	decoder *zstd.Decoder
	feed    zstdFeed
}

func (z *zstdFrame) start(source *bufio.Reader, window int64) error {
	start, peekErr := source.Peek(zstd.HeaderMaxSize)
	var header zstd.Header
	if err := header.Decode(start); err != nil {
		return cmp.Or(peekErr, err)
	}
	z.feed = zstdFeed{source: source, left: int64(header.HeaderSize), hasChecksum: header.HasCheckSum}
	if header.Skippable {
		z.feed.left += int64(header.SkippableSize)
		z.feed.isLast = true
	}
	if z.decoder != nil {
		return z.decoder.Reset(&z.feed)
	}
	// With a concurrency of 1 the decoder starts no goroutine, so it needs no closing.
	var err error
	z.decoder, err = zstd.NewReader(&z.feed,
		zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(uint64(window)), zstd.WithDecoderMaxMemory(uint64(window)))
	return err
}

func (z *zstdFrame) Read(p []byte) (int, error) { return z.decoder.Read(p) }

// A zstdFeed gives the bytes of one frame, whose end it finds by the headers of the blocks.
type zstdFeed struct {
	source *bufio.Reader
	// left is what remains of the frame's header, or of a block.
	left                int64
	isLast, hasChecksum bool
}

// errPartial stands for io.ErrUnexpectedEOF, which in some places the decoder takes for a clean end.
var errPartial = errors.New("the last frame is incomplete")

func (f *zstdFeed) Read(p []byte) (n int, err error) {
	if f.left == 0 && f.isLast {
		return 0, io.EOF
	}
	if f.left == 0 {
		err = f.startBlock()
	}
	if err == nil {
		n, err = f.source.Read(p[:min(int64(len(p)), f.left)])
		f.left -= int64(n)
	}
	if isEnd(err) {
		err = errPartial
	}
	return n, err
}

func (f *zstdFeed) startBlock() error {
	const headerBytes, checksumBytes, oneByteRepeated = 3, 4, 1
	header, err := f.source.Peek(headerBytes)
	if err != nil {
		return err
	}
	fields := int64(header[0]) | int64(header[1])<<8 | int64(header[2])<<16
	f.isLast = fields&1 == 1
	f.left = headerBytes + fields>>3
	if fields>>1&3 == oneByteRepeated {
		f.left = headerBytes + 1
	}
	if f.isLast && f.hasChecksum {
		f.left += checksumBytes
	}
	return nil
}
