package format

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
	"github.com/ulikunitz/xz/lzma"
)

// maxWindow bounds the text that a zstd, xz or lzma file may have a Reader keep.
// It is what zstd allows by default, and twice what xz -9 needs.
const maxWindow = 128 << 20

// A Reader unpacks gzip, zstd, xz, bzip2 or lzma, with every member that is joined on.
// It returns io.EOF only at the end of a sound file, and its first error sticks.
type Reader struct {
	format Format
	kit    *kit
	member member
	err    error
}

// A kit holds the decoders and the buffer that one Reader leaves to the next.
type kit struct {
	source *bufio.Reader
	// window is the bound that the decoders were made with.
	window int64
	gzip   gzipMember
	zstd   zstdFrame
	xz     xzStream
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
	z.member = z.kit.memberOf(f)
	if z.member == nil {
		return nil, errors.Join(fmt.Errorf("it is in %s format, which mdz does not read", f), z.Close())
	}
	if err := z.member.start(z.kit.source, window); err != nil {
		return nil, errors.Join(z.explain(err), z.Close())
	}
	return z, nil
}

func (k *kit) memberOf(f Format) member {
	switch f {
	case Gzip:
		return &k.gzip
	case Zstd:
		return &k.zstd
	case XZ:
		return &k.xz
	case Bzip2:
		return new(bzip2Streams) // Its library and the next have no way to be used again.
	case LZMA:
		return new(lzmaStream)
	default:
		return nil
	}
}

func (z *Reader) Read(p []byte) (n int, err error) {
	for n == 0 && z.err == nil && len(p) > 0 {
		n, err = z.member.Read(p)
		switch {
		case isEnd(err):
			z.err = z.nextMember()
		case err != nil:
			z.err = z.explain(err)
		}
	}
	return n, z.err
}

// nextMember returns io.EOF if nothing follows but the zeros with which tar fills its last record.
func (z *Reader) nextMember() error {
	source := z.kit.source
	padded, err := skipZeros(source)
	if err != nil {
		return err
	}
	next, _ := source.Peek(min(source.Buffered(), StartBytes)) // These have come, so it cannot fail.
	// Zeros between members may be what is left of another.
	if padded || !z.format.mayStart(next) {
		return z.explain(errJunk)
	}
	if err := z.member.start(source, z.kit.window); err != nil {
		return z.explain(err)
	}
	return nil
}

// explain words a decoder's error for the user. The result never wraps io.EOF.
func (z *Reader) explain(err error) error {
	if _, ofSource := errors.AsType[*fs.PathError](err); ofSource {
		return err
	}
	_, isLarge := errors.AsType[*lzma.ErrDictSize](err)
	switch {
	case errors.Is(err, errJunk):
		return fmt.Errorf("%w of the %s data", err, z.format)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, errPartial), errors.Is(err, xz.ErrBuf):
		return fmt.Errorf("the %s data is cut short", z.format)
	case isLarge, errors.Is(err, xz.ErrMemlimit), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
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
