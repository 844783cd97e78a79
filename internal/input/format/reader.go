package format

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// maxWindow bounds the text that a zstd or xz file may have a Reader keep.
// It is what zstd allows by default, and twice what xz -9 needs.
const maxWindow = 128 << 20

// A Reader unpacks gzip, zstd, xz or bzip2, with every member that is joined on.
// It returns io.EOF only at the end of a sound file, and its first error sticks.
type Reader struct {
	format Format
	kit    *kit
	text   io.Reader
	err    error
}

// A kit holds the decoders and the buffer that one Reader leaves to the next.
type kit struct {
	source *bufio.Reader
	// window is the bound that the decoders were made with.
	window int64
	gzip   gzipMembers
	zstd   zstdFrames
	xz     *xz.Reader
}

var kits = sync.Pool{New: func() any { return &kit{source: bufio.NewReaderSize(nil, 32<<10)} }}

// NewReader starts to unpack r, which is in the format f. It refuses a file that would take
// more than half of that many bytes of memory. Closing the Reader lets the next one use its buffers.
func NewReader(r io.Reader, f Format, memory int64) (*Reader, error) {
	const leastWindow = 8 << 20 // The default levels of xz and zstd need no more.
	z := &Reader{format: f, kit: kits.Get().(*kit)}
	window := min(max(memory/2, leastWindow), maxWindow)
	if z.kit.window != window {
		*z.kit = kit{source: z.kit.source, window: window}
	}
	z.kit.source.Reset(r)
	text, err := z.kit.start(f)
	if err != nil {
		return nil, errors.Join(z.explain(err), z.Close())
	}
	z.text = text
	return z, nil
}

func (k *kit) start(f Format) (text io.Reader, err error) {
	switch f {
	case Gzip:
		return &k.gzip, k.gzip.reset(k.source)
	case Zstd:
		return &k.zstd, k.zstd.reset(k.source, uint64(k.window))
	case XZ:
		if k.xz != nil {
			return k.xz, k.xz.Reset(k.source)
		}
		k.xz, err = xz.NewReader(k.source, uint32(k.window))
		return k.xz, err
	case Bzip2:
		return bzip2.NewReader(k.source), nil // It has no way to be used again.
	default:
		return nil, errors.ErrUnsupported
	}
}

func (z *Reader) Read(p []byte) (n int, err error) {
	if z.err != nil || len(p) == 0 {
		return 0, z.err
	}
	n, z.err = z.text.Read(p)
	if z.err != nil && z.err != io.EOF { //nolint:errorlint // Only io.EOF itself is an end.
		z.err = z.explain(z.err)
	}
	return n, z.err
}

// explain words a decoder's error for the user. The result never wraps io.EOF.
func (z *Reader) explain(err error) error {
	if _, ofSource := errors.AsType[*fs.PathError](err); ofSource {
		return err
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, errPartial), errors.Is(err, xz.ErrBuf):
		return fmt.Errorf("the %s data is cut short", z.format)
	case errors.Is(err, xz.ErrMemlimit), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("the %s data is damaged, or needs a window of more than %d MiB", z.format, z.kit.window>>20)
	case errors.Is(err, xz.ErrOptions), errors.Is(err, xz.ErrUnsupportedCheck), errors.Is(err, zstd.ErrUnknownDictionary):
		return fmt.Errorf("the %s data is damaged or unsupported: %w", z.format, err)
	default:
		return fmt.Errorf("the %s data is damaged: %w", z.format, err)
	}
}

// Close makes further reads fail. It does not close the source.
func (z *Reader) Close() error {
	if z.kit != nil {
		z.kit.source.Reset(nil)
		kits.Put(z.kit)
	}
	*z = Reader{err: fs.ErrClosed}
	return nil
}
