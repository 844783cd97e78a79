package deflate

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/klauspost/compress/flate"
)

// An inflater has a window and tables of some 40 KB, which is much more than most of the texts, so it is reused.
type inflater struct {
	source bytes.Reader
	reader resettableReader
}

type resettableReader interface {
	io.Reader
	flate.Resetter
}

var inflaters = sync.Pool{New: func() any {
	f := new(inflater)
	f.reader = flate.NewReader(&f.source).(resettableReader)
	return f
}}

// Expand writes as much of the text to out as can be had. It is ok if packed is one whole stream that fits.
func Expand(packed, out []byte) (text []byte, ok bool) {
	f := inflaters.Get().(*inflater)
	defer inflaters.Put(f)
	f.source.Reset(packed)
	defer f.source.Reset(nil)
	err := f.reader.Reset(&f.source, nil)
	n := 0
	for err == nil && n < len(out) {
		var more int
		more, err = f.reader.Read(out[n:])
		n += more
	}
	return out[:n], errors.Is(err, io.EOF) && f.source.Len() == 0
}
