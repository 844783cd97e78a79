package segment_test

import (
	"archive/tar"
	"bytes"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

func TestZerosAreStrayUnlessTheyPadATarFile(t *testing.T) {
	pack := func(text []byte) []byte {
		var file bytes.Buffer
		w := mdz.NewWriter(&file)
		_, err := w.Write(text)
		testkit.Check(t, err)
		testkit.Check(t, w.Close())
		return file.Bytes()
	}
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	testkit.Check(t, w.WriteHeader(&tar.Header{Name: "empty"}))
	testkit.Check(t, w.Close())
	tarText := archive.Bytes()

	loader := segment.NewLoader(segment.Options{Threads: 1})
	for _, c := range []struct {
		name  string
		file  []byte
		isTar bool
	}{
		{"tar", pack(tarText), true},
		{"tar in pieces", slices.Concat(pack(nil), pack(tarText[:100]), pack(tarText[100:])), true},
		{"log", pack(bytes.Repeat([]byte("a line\n"), 512)), false},
		{"nothing", pack(nil), false},
	} {
		for _, size := range []int{len(c.file), len(c.file) + 1, 10240, 10241} {
			file := slices.Concat(c.file, make([]byte, size-len(c.file)))
			want := int64(size - len(c.file))
			if c.isTar && size%512 == 0 {
				want = 0
			}
			for _, source := range []*container.Source{container.FileSource(bytes.NewReader(file)), container.StreamSource(bytes.NewReader(file))} {
				sections := container.Reader{KeepsOpening: true}
				err := sections.Reset(source)
				for err == nil && !source.Seekable() {
					_, err = sections.Next(new(arena.Arena))
				}
				if got, err := loader.StrayZeros(&sections, int64(size)); got != want || err != nil {
					t.Errorf("%s of %d bytes, seekable %v: got %d, %v; want %d", c.name, size, source.Seekable(), got, err, want)
				}
			}
		}
	}
}
