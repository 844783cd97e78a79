package tree

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/search/plan"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

var check = testkit.Check

const word = "zyzzyva"

// A fixture is an archive of a hundred files, in which the files 7 and 70 hold the word.
type fixture struct {
	Search
	contents map[string][]byte
	packed   []byte
	// read counts the bytes that are read of the packed file.
	read atomic.Int64
}

func (f *fixture) ReadAt(p []byte, offset int64) (int, error) {
	f.read.Add(int64(len(p)))
	return bytes.NewReader(f.packed).ReadAt(p, offset)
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

func newFixture(t testing.TB, blockBytes int) *fixture {
	f := &fixture{contents: map[string][]byte{}}
	text := f.tarFile(t)
	f.packed = testkit.Layout{Code: "D235", BlockBytes: blockBytes, SegmentBytes: 100_000}.Pack(t, text)
	plain := archive.Plain{SectionReader: io.NewSectionReader(bytes.NewReader(text), 0, int64(len(text)))}
	table, err := archive.Scan(plain, plain.Size(), nil)
	check(t, err)
	f.Search = Search{Table: table, Text: plain, To: plain.Size(), HeldBytes: 2000, Wanted: func(string) bool { return true }}
	return f
}

func (f *fixture) find(t testing.TB, pattern string) (found []string, err error) {
	t.Helper()
	f.Query.Pattern, err = match.Compile([]string{pattern}, match.Options{})
	check(t, err)
	loader := segment.NewLoader(segment.Options{Threads: 2, Demand: method.Little})
	file, err := plan.Open(io.NewSectionReader(f, 0, int64(len(f.packed))), loader, math.MaxInt64)
	check(t, err)
	f.Packed = &file
	f.Found = func(path string, content io.Reader) error {
		found = append(found, path)
		text, err := io.ReadAll(content)
		testkit.Same(t, path, text, f.contents[path])
		return err
	}
	_, err = f.Run(t.Context())
	return found, err
}

func (f *fixture) findTheTwo(t testing.TB, pattern string) {
	t.Helper()
	if found, err := f.find(t, pattern); err != nil || !slices.Equal(found, []string{"7", "70"}) {
		t.Fatalf("found %q, %v", found, err)
	}
}

// noLiteral matches the word alone.
const noLiteral = "^[^ -w]{5}[^ -u][^ -`b-z]$"

func TestWithoutALiteralTheFileIsReadAboutOnce(t *testing.T) {
	f := newFixture(t, 4000)
	f.findTheTwo(t, noLiteral)
	if read, size := f.read.Load(), int64(len(f.packed)); read < size*9/10 || read > size*11/10 {
		t.Errorf("read %d bytes of %d", read, size)
	}
}

func TestLinesThatCrossBlocksAreJudgedWhole(t *testing.T) {
	f := newFixture(t, 37)
	f.findTheTwo(t, word)
	f.findTheTwo(t, noLiteral)
}

func TestFilesAfterADamagedBlockAreFoundAndThoseInItAreHandedOn(t *testing.T) {
	f := newFixture(t, 4000)
	head := testkit.Segments(t, f.packed)[0]
	f.packed[head.BlocksOffset] ^= 1
	found, err := f.find(t, word)
	if !errors.Is(err, container.ErrCorrupt) || !slices.Equal(found, []string{"0", "7", "70"}) {
		t.Errorf("found %q, %v", found, err)
	}
}

func BenchmarkSearch(b *testing.B) {
	f := newFixture(b, 4000)
	b.SetBytes(f.Text.Size())
	for b.Loop() {
		f.findTheTwo(b, noLiteral)
	}
}
