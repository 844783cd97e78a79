package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mdz/mdz/internal/testkit"
)

var others = []Format{Gzip, Zstd, XZ, Bzip2}

// sample returns what the format's own program made of: seq -f 'job %g failed' 200
func sample(t testing.TB, f Format) (file, text []byte) {
	file, err := os.ReadFile("testdata/jobs." + string(f))
	testkit.Check(t, err)
	for i := range 200 {
		text = fmt.Appendf(text, "job %d failed\n", i+1)
	}
	return file, text
}

func unpack(file []byte, f Format) ([]byte, error) {
	r, err := NewReader(bytes.NewReader(file), f, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(r)
	return text, errors.Join(err, r.Close())
}

func TestJoinedMembersAreKnownAndRead(t *testing.T) {
	for _, f := range others {
		file, text := sample(t, f)
		found, err := Peek(bufio.NewReader(iotest.OneByteReader(bytes.NewReader(file))))
		if err != nil || found != f || Of(file[:StartBytes]) != f {
			t.Errorf("%s was taken for %s, %v", f, found, err)
		}
		got, err := unpack(slices.Concat(file, file), f)
		testkit.Check(t, err)
		testkit.Same(t, string(f), got, slices.Concat(text, text))
	}
	if got := Of(testkit.Layout{}.Pack(t, nil)); got != MDZ {
		t.Errorf("mdz was taken for %s", got)
	}
}

func TestTextStaysText(t *testing.T) {
	for _, text := range []string{"", "B", "BZh", "BZh9", "BZh is a name\n", "BZh91AY&SY starts a bzip2 file\n", "P*M"} {
		if got, err := Peek(bufio.NewReader(strings.NewReader(text))); got != Plain || err != nil {
			t.Errorf("%q was taken for %s, %v", text, got, err)
		}
	}
}

func TestPeekDoesNotWaitPastAShortLine(t *testing.T) {
	pipe := io.MultiReader(strings.NewReader("BZ\n"), iotest.ErrReader(errors.New("it read on")))
	if got, err := Peek(bufio.NewReader(pipe)); got != Plain || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestACutAnywhereIsAnError(t *testing.T) {
	for _, f := range others {
		file, _ := sample(t, f)
		joined := slices.Concat(file, file)
		for size := 1; size < len(joined); size++ {
			nearAnEdge := size%len(file) < 24 || size%len(file) > len(file)-24
			if size == len(file) || !nearAnEdge && size%16 != 0 {
				continue
			}
			if _, err := unpack(joined[:size], f); err == nil || errors.Is(err, io.EOF) {
				t.Errorf("%s cut at %d of %d: got %v", f, size, len(joined), err)
			}
		}
	}
}

func TestDamageAndJunkAreErrorsAndSpoilNoLaterFile(t *testing.T) {
	for _, f := range others {
		file, text := sample(t, f)
		flipped := bytes.Clone(file)
		flipped[len(file)/2] ^= 4
		for _, bad := range [][]byte{flipped, slices.Concat(file, []byte("x")), slices.Concat(file, []byte("some junk at the end"))} {
			if _, err := unpack(bad, f); err == nil || !strings.Contains(err.Error(), "the "+string(f)+" data") {
				t.Errorf("%s: got %v", f, err)
			}
			got, err := unpack(file, f)
			testkit.Check(t, err)
			testkit.Same(t, string(f), got, text)
		}
	}
}

func TestZerosMayFollowGzip(t *testing.T) {
	file, text := sample(t, Gzip)
	got, err := unpack(append(file, make([]byte, 1000)...), Gzip)
	testkit.Check(t, err)
	testkit.Same(t, "text", got, text)
}

func TestAWindowThatDoesNotFitIsRefused(t *testing.T) {
	for _, c := range []struct {
		windowLog byte
		memory    int64
		want      string
	}{{30, math.MaxInt64, "more than 128 MiB"}, {25, 32 << 20, "more than 16 MiB"}, {24, 32 << 20, "EOF"}} {
		emptyFrame := []byte{0x28, 0xb5, 0x2f, 0xfd, 0, (c.windowLog - 10) << 3, 1, 0, 0}
		r, err := NewReader(bytes.NewReader(emptyFrame), Zstd, c.memory)
		testkit.Check(t, err)
		_, err = r.Read(make([]byte, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
		testkit.Check(t, r.Close())
	}
}

func BenchmarkSmallFile(b *testing.B) {
	for _, f := range others {
		file, text := sample(b, f)
		b.Run(string(f), func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				r, err := NewReader(bytes.NewReader(file), f, math.MaxInt64)
				testkit.Check(b, err)
				_, err = io.Copy(io.Discard, r)
				testkit.Check(b, errors.Join(err, r.Close()))
			}
		})
	}
}
