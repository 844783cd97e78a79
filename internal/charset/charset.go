// Package charset turns text in other encodings into UTF-8.
package charset

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Mark is the byte-order mark in UTF-8.
const Mark = "\ufeff"

// ErrName reports an encoding that is not known.
var ErrName = errors.New("unknown encoding")

// Named returns the encoding with an IANA name or a common alias of one. For UTF-8 it returns nil.
func Named(name string) (encoding.Encoding, error) {
	lower := strings.ToLower(name)
	switch lower {
	case "", "auto", "utf8", "utf-8":
		return nil, nil
	case "utf16", "utf-16", "utf16le":
		lower = "utf-16le" // Without a mark, this is what Windows means.
	case "sjis", "shift-jis", "cp932":
		lower = "shift_jis"
	case "gb2312":
		lower = "gbk"
	case "latin-1":
		lower = "latin1"
	}
	for _, candidate := range [...]string{lower, strings.Replace(lower, "cp", "windows-", 1)} {
		if e, err := ianaindex.IANA.Encoding(candidate); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("%w %q (valid examples: latin1, windows-1251, koi8-r, shift_jis, gbk, utf-16le)", ErrName, name)
}

// UTF16 returns the encoding that the start of a text marks as its own, or nil.
func UTF16(start []byte) encoding.Encoding {
	switch string(start[:min(len(start), 2)]) {
	case "\xff\xfe":
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case "\xfe\xff":
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// MayStartUTF16 reports whether start is the first half of a byte-order mark.
func MayStartUTF16(start []byte) bool { return len(start) == 1 && start[0] >= 0xfe }

// Decoder decodes e, unless a byte-order mark says otherwise. It drops the mark.
func Decoder(e encoding.Encoding) transform.Transformer { return unicode.BOMOverride(e.NewDecoder()) }

// NewReader returns the text of r in UTF-8, without a byte-order mark. If e is
// nil and no mark says otherwise, the bytes pass unchanged, valid or not.
func NewReader(r io.Reader, e encoding.Encoding) io.Reader {
	buffered := bufio.NewReader(r)
	start, err := buffered.Peek(len(Mark))
	if err != nil && !errors.Is(err, io.EOF) {
		return failedReader{err}
	}
	if string(start) == Mark {
		_, _ = buffered.Discard(len(Mark)) // They are buffered.
		return buffered
	}
	if e == nil {
		e = UTF16(start)
	}
	if e == nil {
		return buffered
	}
	return transform.NewReader(buffered, Decoder(e))
}

type failedReader struct{ err error }

func (r failedReader) Read([]byte) (int, error) { return 0, r.err }
