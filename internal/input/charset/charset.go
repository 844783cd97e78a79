// Package charset turns text in other encodings into UTF-8.
package charset

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Mark is the byte-order mark in UTF-8.
const Mark = "\ufeff"

// ErrName reports an encoding that is not known.
var ErrName = errors.New("unknown encoding")

// Named returns the encoding with a name such as latin1, windows-1251, cp866,
// ISO-8859-2, KOI8-R or Shift_JIS. For UTF-8 it returns nil.
//
// The library's indexes of names would cost every run of the program time to load.
func Named(name string) (encoding.Encoding, error) {
	key := simplify(name)
	switch key {
	case "", "auto", "utf8":
		return nil, nil
	case "utf16", "utf16le": // Without a mark, this is what Windows means.
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case "utf16be":
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	case "latin1":
		return charmap.ISO8859_1, nil
	case "latin2":
		return charmap.ISO8859_2, nil
	case "latin9":
		return charmap.ISO8859_15, nil
	case "macroman":
		return charmap.Macintosh, nil
	case "shiftjis", "sjis", "cp932":
		return japanese.ShiftJIS, nil
	case "eucjp":
		return japanese.EUCJP, nil
	case "gbk", "gb2312", "gb18030", "cp936":
		return simplifiedchinese.GB18030, nil
	case "big5", "cp950":
		return traditionalchinese.Big5, nil
	case "euckr", "cp949":
		return korean.EUCKR, nil
	}
	for _, e := range charmap.All {
		if page, ok := e.(*charmap.Charmap); ok && simplify(page.String()) == key {
			return e, nil
		}
	}
	return nil, fmt.Errorf("%w %q (valid examples: latin1, windows-1251, koi8-r, shift_jis, gbk, utf-16le)", ErrName, name)
}

func simplify(name string) string {
	name = strings.ToLower(name)
	for _, change := range [...][2]string{{" ", ""}, {"-", ""}, {"_", ""}, {"codepage", ""}, {"windows", "cp"}, {"ibm", "cp"}} {
		name = strings.ReplaceAll(name, change[0], change[1])
	}
	return name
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
	if err != nil && err != io.EOF {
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
