package mdz_test

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/internal/testkit/reference"
	"github.com/mdz/mdz/pkg/mdz"
)

// agree checks every decoder against the text.
func agree(t *testing.T, file, text []byte, fibonacci bool) {
	t.Helper()
	got, err := reference.Decode(file)
	check(t, err)
	same(t, "reference", got, text)
	for _, decoder := range []mdz.Decoder{mdz.AutoDecoder, mdz.TableDecoder, mdz.ParallelDecoder} {
		got, err := decompress(file, mdz.WithDecoder(decoder))
		if decoder == mdz.ParallelDecoder && fibonacci && errors.Is(err, mdz.ErrUnsupported) {
			continue
		}
		check(t, err)
		same(t, fmt.Sprint("decoder ", decoder), got, text)
	}
}

func encodeAs(t testing.TB, e encoding.Encoding, text []byte) []byte {
	t.Helper()
	encoded, err := encoding.ReplaceUnsupported(e.NewEncoder()).Bytes(text)
	check(t, err)
	return encoded
}

func awkwardTexts() [][]byte {
	texts := [][]byte{testkit.Mixed(1, 80_000), testkit.Noise(1, 40_000), bytes.Repeat([]byte("a "), 40_000), make([]byte, 70_000)}
	texts = append(texts, testkit.Source(1, 20_000), testkit.Log(1, 20_000), testkit.Table(1, 20_000))
	for _, text := range []string{
		"007 1e-05 -0 0.0 00:00 1234567890123456789012345678901234567890 0x 0X1f 0xFFFFFFFFFFFFFU 1.2.3 12:34:56,789.1\n",
		`\u041 \u041B\u041b \ud83d\ude00 \uFFfF \\u0041 \n5 \`, "_ __ _A a_ A_b _1 1_ aB1c_ é_1É",
		"", " ", "a", "a b", " a  b ", "\n", "\x00", "a\xffb \xc3", "\ufeffThe THE the tHe İ ǅ ß ẞ Ÿ ÿ \xc0\xe0\xdf", "\xed\xa0\x80 \ufffd 😀",
		strings.Repeat("x", 255) + " " + strings.Repeat("Я", 300) + " " + strings.Repeat("-", 256) + "y",
	} {
		texts = append(texts, []byte(text), bytes.Repeat([]byte(text), 29))
	}
	return texts
}

func TestAnyBytesRoundTripInEveryCodeAndLevel(t *testing.T) {
	for i, name := range []string{"", "D2", "D235", "D1", "D24+", "D2.3.11", "D20.", "Fib2", "Fib3", "Fib9"} {
		for j, text := range awkwardTexts() {
			file := compress(t, text, mdz.WithCode(testkit.Code(t, name)), mdz.WithLevel(1+(i+j)%9))
			agree(t, file, text, !strings.HasPrefix(name, "D"))
		}
	}
}

func FuzzRoundTrip(f *testing.F) {
	for i, text := range awkwardTexts() {
		f.Add(text[:min(len(text), 2000)], uint16(i*37))
	}
	f.Fuzz(func(t *testing.T, text []byte, shape uint16) {
		layout := testkit.Layout{Level: 1 + int(shape%9), Code: []string{"", "D235", "Fib3"}[shape/9%3], BlockBytes: int(shape / 27)}
		agree(t, layout.Pack(t, text), text, true)
	})
}

func TestHugeInputsRoundTrip(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	var distinct []byte
	for n := range int64(10_000_000) {
		distinct = append(strconv.AppendInt(distinct, n, 36), ' ')
	}
	for name, text := range map[string][]byte{"one word": bytes.Repeat([]byte("w"), 100_000_000), "distinct words": distinct} {
		for _, code := range []string{"", "D235"} {
			got, err := decompress(compress(t, text, mdz.WithCode(testkit.Code(t, code))))
			check(t, err)
			same(t, name, got, text)
		}
	}
}

func TestOutputDependsOnNeitherThreadsNorWriteSizes(t *testing.T) {
	text := book()[:600_000]
	for _, level := range []int{1, 6, 9} {
		want := compress(t, text, mdz.WithLevel(level), mdz.WithThreads(1))
		for _, threads := range []int{2, 3, 50} {
			var file bytes.Buffer
			w := mdz.NewWriter(&file, mdz.WithLevel(level), mdz.WithThreads(threads))
			for piece := range slices.Chunk(text, threads*threads*31) {
				_, err := w.Write(piece)
				check(t, err)
			}
			check(t, w.Close())
			same(t, fmt.Sprint("level ", level, ", threads ", threads), file.Bytes(), want)
		}
	}
}

func TestReadFromCutsSegmentsAsWriteDoes(t *testing.T) {
	if testing.Short() {
		t.Skip("large")
	}
	text := bytes.Repeat(book(), 12)
	for size, segments := range map[int]int{32 << 20: 1, 32<<20 + 1: 2, len(text): 2} {
		var file bytes.Buffer
		var packed int64
		w := mdz.NewWriter(&file, mdz.WithLevel(1), mdz.WithProgress(func(n int64) { packed += n }))
		n, err := w.ReadFrom(iotest.DataErrReader(bytes.NewReader(text[:size])))
		check(t, errors.Join(err, w.Close()))
		same(t, "file", file.Bytes(), compress(t, text[:size], mdz.WithLevel(1)))
		if info := inspect(t, file.Bytes()); n != int64(size) || packed != n || info.TextBytes != n || len(info.Segments) != segments {
			t.Errorf("%d bytes: read %d, packed %d, into %+v", size, n, packed, info)
		}
	}
}

func TestMethodSuitsTheData(t *testing.T) {
	noise := testkit.Noise(1, 300_000)
	for name, c := range map[string]struct {
		text []byte
		want string
	}{
		"prose":                     {book()[:1_500_000], "words"},
		"Cyrillic":                  {testkit.Cyrillic.Prose(1, 400_000), "words"},
		"code page":                 {encodeAs(t, charmap.Windows1251, testkit.Cyrillic.Prose(1, 400_000)), "words"},
		"Han":                       {testkit.Han.Prose(1, 400_000), "words"},
		"Shift JIS":                 {encodeAs(t, japanese.ShiftJIS, testkit.Han.Prose(1, 400_000)), "words"},
		"UTF-16":                    {encodeAs(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), book()[:200_000]), "zstd"},
		"base64":                    {base64.StdEncoding.AppendEncode(nil, noise), "zstd"},
		"long repeats":              {bytes.Repeat(book()[:5000], 400), "zstd"},
		"source code":               {testkit.Source(1, 400_000), "words"},
		"log":                       {testkit.Log(1, 400_000), "words"},
		"table":                     {testkit.Table(1, 400_000), "words"},
		"text around a binary file": {slices.Concat(testkit.Source(1, 700_000), noise, testkit.Source(2, 700_000)), "words"},
		"noise":                     {noise, "stored"},
		"short text":                {book()[:1000], "deflate"},
	} {
		if got := inspect(t, compress(t, c.text)).Segments[0].Method; got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
	if got := inspect(t, compress(t, bytes.Repeat(book()[:150_000], 10), mdz.WithLevel(1))).Segments[0].Method; got != "zstd" {
		t.Errorf("repeats further apart than a sample is long: got %s", got)
	}
	var mixture []byte
	for i := range 20 {
		mixture = slices.Concat(mixture, noise[:40_000], book()[i*40_000:][:40_000])
	}
	for _, level := range []int{1, 6} {
		if got := inspect(t, compress(t, mixture, mdz.WithLevel(level))).Segments[0].Method; got != "zstd" {
			t.Errorf("much binary data that recurs, at level %d: got %s", level, got)
		}
	}
	forced := inspect(t, compress(t, noise, mdz.WithCode(testkit.Code(t, "Fib3")))).Segments[0]
	if forced.Method != "words" || forced.Code.String() != "Fib3" {
		t.Errorf("a forced code gave %+v", forced)
	}
}

func TestHigherLevelsAreNoLarger(t *testing.T) {
	text := book()[:500_000]
	first := compress(t, text, mdz.WithLevel(1))
	smallest := len(first)
	for level := 2; level <= 9; level++ {
		size := len(compress(t, text, mdz.WithLevel(level)))
		if size > smallest+smallest/300 {
			t.Errorf("level %d gives %d bytes, and a lower one %d", level, size, smallest)
		}
		smallest = min(smallest, size)
	}
	if phrases := inspect(t, first).Segments[0].Phrases; phrases != 0 || smallest > len(first)*98/100 {
		t.Errorf("level 1 has %d phrases and %d bytes, and the best level %d bytes", phrases, len(first), smallest)
	}
}

func TestOverheadStaysSmall(t *testing.T) {
	for _, size := range []int{0, 1, 127, 128, 999, 20_000, 700_000, 5_000_000} {
		most := size + size/1000 + 64
		if size > 536 && size < 30_000 {
			most += 25 // A longer text affords its second check within the thousandth.
		}
		if got := len(compress(t, testkit.Noise(1, size))); got > most {
			t.Errorf("%d random bytes grew to %d", size, got)
		}
	}
	for _, size := range []int{1000, 3000, 10_000} {
		for _, text := range [][]byte{testkit.Prose(2, size), testkit.Han.Prose(2, size), testkit.Mixed(2, size)} {
			var peer bytes.Buffer
			w := gzip.NewWriter(&peer)
			_, err := w.Write(text)
			check(t, errors.Join(err, w.Close()))
			if got := len(compress(t, text)); got > peer.Len()+128 {
				t.Errorf("%d bytes of text: %d, against gzip's %d", size, got, peer.Len())
			}
		}
	}
	if info := inspect(t, compress(t, book())); info.RedundantBytes == 0 || info.RedundantBytes > info.PackedBytes*7/1000 {
		t.Errorf("%d of %d bytes are for repair", info.RedundantBytes, info.PackedBytes)
	}
}

func TestASparseCodeIsAClearError(t *testing.T) {
	w := mdz.NewWriter(new(bytes.Buffer), mdz.WithCode(testkit.Code(t, "D1+")))
	_, err := w.Write(book())
	if err = errors.Join(err, w.Close()); !errors.Is(err, mdz.ErrLimit) || !strings.Contains(err.Error(), "D1+ has only 1540 codewords") {
		t.Errorf("got %v", err)
	}
}
