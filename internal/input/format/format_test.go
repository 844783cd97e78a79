package format_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/internal/testkit"
)

var others = []format.Format{format.Gzip, format.Zstd, format.XZ, format.Bzip2, format.LZMA}

// sample returns what the format's own program made of: seq -f 'job %g failed' 200
func sample(t testing.TB, f format.Format) (file, text []byte) {
	file, err := os.ReadFile("testdata/jobs." + string(f))
	testkit.Check(t, err)
	for i := range 200 {
		text = fmt.Appendf(text, "job %d failed\n", i+1)
	}
	return file, text
}

func unpack(file []byte, f format.Format) ([]byte, error) {
	r, err := format.NewReader(bytes.NewReader(file), f, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(r)
	return text, errors.Join(err, r.Close())
}

func TestJoinedMembersAreKnownAndRead(t *testing.T) {
	for _, f := range others {
		file, text := sample(t, f)
		found, err := format.Peek(bufio.NewReader(iotest.OneByteReader(bytes.NewReader(file))))
		if err != nil || found != f || format.Of(file[:format.StartBytes]) != f {
			t.Errorf("%s was taken for %s, %v", f, found, err)
		}
		got, err := unpack(slices.Concat(file, file), f)
		testkit.Check(t, err)
		testkit.Same(t, string(f), got, slices.Concat(text, text))
	}
	if got := format.Of(testkit.Layout{}.Pack(t, nil)); got != format.MDZ {
		t.Errorf("mdz was taken for %s", got)
	}
}

func TestTextStaysText(t *testing.T) {
	for _, text := range []string{"", "B", "BZh", "BZh9", "BZh is a name\n", "BZh91AY&SY starts a bzip2 file\n", "P*M",
		"]\n", "LZIP is a format\n", "PK\n", "Rar!\n", "]" + strings.Repeat("\x00", 511), "\x01\x00\x00\x01" + strings.Repeat("\x00", 20),
		"\x89MDY\x02\xf9\x8dS and no header"} {
		if got, err := format.Peek(bufio.NewReader(strings.NewReader(text))); got != format.Plain || err != nil {
			t.Errorf("%q was taken for %s, %v", text, got, err)
		}
	}
}

func TestPeekDoesNotWaitPastAShortLine(t *testing.T) {
	for _, line := range []string{"\n", "BZ\n", "]\n", "four\n", "a few\n"} {
		pipe := io.MultiReader(iotest.OneByteReader(strings.NewReader(line)), iotest.ErrReader(errors.New("it read on")))
		if got, err := format.Peek(bufio.NewReader(pipe)); got != format.Plain || err != nil {
			t.Errorf("%q: got %s, %v", line, got, err)
		}
	}
}

func TestASoundSectionShowsMDZBehindAnyMagic(t *testing.T) {
	file := testkit.Layout{}.Pack(t, []byte("text\n"))
	magics := [][]byte{make([]byte, container.StartBytes), []byte("\x1f\x8b..."), []byte("plain")}
	for bit := range 8 * container.StartBytes {
		flipped := bytes.Clone(file[:container.StartBytes])
		flipped[bit/8] ^= 1 << (bit % 8)
		magics = append(magics, flipped)
	}
	for _, magic := range magics {
		damaged := slices.Concat(magic, file[container.StartBytes:])
		found, err := format.Peek(bufio.NewReader(iotest.OneByteReader(bytes.NewReader(damaged))))
		if err != nil || found != format.MDZ || format.Of(damaged) != format.MDZ {
			t.Errorf("%q was taken for %s, %v", magic, found, err)
		}
	}
}

func TestFormatsThatAreNotReadAreNamed(t *testing.T) {
	for start, want := range map[string]format.Format{
		"\x04\x22\x4d\x18\x64\x40": format.LZ4, "\x02\x21\x4c\x18\x09\x00": format.LZ4, "LZIP\x01\x0c": format.Lzip, "PK\x03\x04\x14\x00": format.Zip, "\x1f\x9d\x90job": format.Compress,
	} {
		got := format.Of([]byte(start))
		if got != want || got.IsReadable() || format.Guess([]byte(start[:5])) != want {
			t.Errorf("%s was taken for %s", want, got)
		}
		if _, err := unpack([]byte(start), got); err == nil || !strings.Contains(err.Error(), string(want)) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}

func TestLZMAMayStateItsSize(t *testing.T) {
	file, text := sample(t, format.LZMA)
	binary.LittleEndian.PutUint64(file[5:], uint64(len(text)))
	got, err := unpack(file, format.Of(file))
	testkit.Check(t, err)
	testkit.Same(t, "text", got, text)

	empty := append(file[:5], make([]byte, 13)...)
	if got, err := unpack(empty, format.Of(empty)); len(got) > 0 || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestCutLZMAGivesTheTextBeforeTheCut(t *testing.T) {
	file, text := sample(t, format.LZMA)
	if got, err := unpack(file[:len(file)-10], format.LZMA); err == nil || len(got) < len(text)/2 || !bytes.HasPrefix(text, got) {
		t.Errorf("got %d bytes, %v", len(got), err)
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
			if _, err := unpack(joined[:size], f); err == nil || !strings.HasSuffix(err.Error(), "cut short") {
				t.Errorf("%s cut at %d of %d: got %v", f, size, len(joined), err)
			}
		}
	}
}

func TestDamageIsAnErrorAndSpoilsNoLaterFile(t *testing.T) {
	for _, f := range others {
		file, text := sample(t, f)
		flipped := bytes.Clone(file)
		flipped[len(file)/2] ^= 4
		if _, err := unpack(flipped, f); err == nil || !strings.Contains(err.Error(), "the "+string(f)+" data") {
			t.Errorf("%s: got %v", f, err)
		}
		got, err := unpack(file, f)
		testkit.Check(t, err)
		testkit.Same(t, string(f), got, text)
	}
}

func TestJunkIsCalledJunkAndCostsNoText(t *testing.T) {
	for _, f := range others {
		file, text := sample(t, f)
		for _, junk := range []string{"\xf0", "x\n", "junk\n", "some junk at the end", "\x00\x00\x00\x00junk"} {
			got, err := unpack(append(bytes.Clone(file), junk...), f)
			if err == nil || err.Error() != "junk after the end of the "+string(f)+" data" {
				t.Errorf("%s and %q: got %v", f, junk, err)
			}
			testkit.Same(t, string(f), got, text)
		}
	}
}

func TestZerosMayFollowTheLastMember(t *testing.T) {
	for _, f := range others {
		file, text := sample(t, f)
		for _, zeros := range []int{1, 2, 3, 4, 40_000} {
			if f == format.XZ && zeros%4 != 0 {
				continue // The format forbids it.
			}
			got, err := unpack(slices.Concat(file, make([]byte, zeros)), f)
			testkit.Check(t, err)
			testkit.Same(t, string(f), got, text)
		}
		if _, err := unpack(slices.Concat(file, make([]byte, 40_000), file), f); (err == nil) != (f == format.XZ) {
			t.Errorf("zeros between members of %s: got %v", f, err)
		}
	}
}

func TestMembersMayArriveByteByByte(t *testing.T) {
	skippable := []byte("\x50\x2a\x4d\x18\x02\x00\x00\x00..")
	for _, f := range others {
		file, text := sample(t, f)
		if f == format.Zstd {
			file = slices.Concat(skippable, file, skippable)
		}
		r, err := format.NewReader(iotest.OneByteReader(bytes.NewReader(slices.Concat(file, file))), f, math.MaxInt64)
		testkit.Check(t, err)
		testkit.Check(t, iotest.TestReader(r, slices.Concat(text, text)))
	}
}

func TestAWindowThatDoesNotFitIsRefused(t *testing.T) {
	for _, c := range []struct {
		windowLog byte
		memory    int64
		want      string
	}{{30, math.MaxInt64, "more than 128 MiB"}, {25, 32 << 20, "more than 16 MiB"}, {24, 32 << 20, "EOF"}} {
		emptyFrame := []byte{0x28, 0xb5, 0x2f, 0xfd, 0, (c.windowLog - 10) << 3, 1, 0, 0}
		r, err := format.NewReader(bytes.NewReader(emptyFrame), format.Zstd, c.memory)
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
				r, err := format.NewReader(bytes.NewReader(file), f, math.MaxInt64)
				testkit.Check(b, err)
				_, err = io.Copy(io.Discard, r)
				testkit.Check(b, errors.Join(err, r.Close()))
			}
		})
	}
}
