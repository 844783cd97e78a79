package sift

import (
	"archive/tar"
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

var check = testkit.Check

const word = "zyzzyva"

// A fixture is an archive of a hundred files, in which the files 7 and 70 hold the word.
type fixture struct {
	*Sifter
	contents   map[string][]byte
	packed     *bytes.Reader
	blockBytes int64
	// These count the bytes that are read of the packed file, and that are tried.
	read, tried atomic.Int64
}

func (f *fixture) ReadAt(p []byte, offset int64) (int, error) {
	f.read.Add(int64(len(p)))
	return f.packed.ReadAt(p, offset)
}

func (f *fixture) try(_ context.Context, text []byte) (bool, error) {
	f.tried.Add(int64(len(text)))
	return bytes.Contains(text, []byte(word)), nil
}

func (f *fixture) tarFile(t testing.TB) []byte {
	var text bytes.Buffer
	w := tar.NewWriter(&text)
	prose := testkit.Prose(1, 300_000)
	for i := range 100 {
		content := prose[i*3000:][:3000-i%2*2000]
		if i == 7 || i == 70 {
			content = slices.Concat(content, []byte("\n"+word+"\n"))
		}
		f.contents[fmt.Sprint(i)] = content
		check(t, w.WriteHeader(&tar.Header{Name: fmt.Sprint(i), Size: int64(len(content))}))
		_, err := w.Write(content)
		check(t, err)
	}
	check(t, w.Close())
	return text.Bytes()
}

func newFixture(t testing.TB) *fixture {
	f := &fixture{contents: map[string][]byte{}}
	text := f.tarFile(t)
	packed := testkit.Layout{Code: "D235", BlockBytes: 4000, SegmentBytes: 100_000}.Pack(t, text)
	f.packed = bytes.NewReader(packed)
	plain := archive.Plain{SectionReader: io.NewSectionReader(bytes.NewReader(text), 0, int64(len(text)))}
	table, err := archive.Scan(plain, plain.Size(), nil)
	check(t, err)

	heads := testkit.Segments(t, packed)
	var starts []int64
	for i := range heads {
		heads[i].Source = container.FileSource(f)
		starts = append(starts, heads[i].Before.Bytes)
		f.blockBytes += heads[i].BlockBytes()
	}
	loader := segment.NewLoader(segment.Options{Threads: 1, Demand: method.Little})
	f.Sifter = &Sifter{
		Table: table, Text: plain, Starts: append(starts, plain.Size()), To: plain.Size(), Workers: 2, HeldBytes: 2000,
		Segments: segment.NewCache(loader, func(_ *arena.Arena, i int) (*container.Segment, error) { return &heads[i], nil }),
		Wanted:   func(string) bool { return true },
		TryBytes: f.try,
		TryReader: func(ctx context.Context, r io.Reader) (bool, error) {
			text, err := io.ReadAll(r)
			if err != nil {
				return false, err
			}
			return f.try(ctx, text)
		},
	}
	return f
}

func (f *fixture) findTheTwo(t testing.TB) {
	t.Helper()
	var found []string
	_, err := f.Run(t.Context(), func(file File) error {
		found = append(found, file.Path)
		text, err := io.ReadAll(file.Text)
		testkit.Same(t, file.Path, text, f.contents[file.Path])
		return err
	})
	if err != nil || !slices.Equal(found, []string{"7", "70"}) {
		t.Fatalf("found %q, %v", found, err)
	}
}

func TestWithoutALiteralEachBlockIsUnpackedAboutOnce(t *testing.T) {
	f := newFixture(t)
	f.findTheTwo(t)
	if read := f.read.Load(); read < f.blockBytes*9/10 || read > f.blockBytes*11/10 {
		t.Errorf("read %d bytes of blocks that take %d", read, f.blockBytes)
	}
}

func TestALiteralSparesMostFiles(t *testing.T) {
	f := newFixture(t)
	f.Needs = &literal.Needs{Any: []literal.Need{{{literal.Literal(word)}}}}
	f.findTheTwo(t)
	if tried := f.tried.Load(); tried > f.Text.Size()/4 {
		t.Errorf("tried %d bytes of %d", tried, f.Text.Size())
	}
}

func BenchmarkSift(b *testing.B) {
	f := newFixture(b)
	b.SetBytes(f.Text.Size())
	for b.Loop() {
		f.findTheTwo(b)
	}
}
