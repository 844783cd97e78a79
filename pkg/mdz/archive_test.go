package mdz_test

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/mdz/mdz/pkg/mdz"
)

// A tarFile is a regular file, or a hard link if it has a target.
type tarFile struct{ name, content, target string }

func tarOf(t testing.TB, files ...tarFile) []byte {
	t.Helper()
	var text bytes.Buffer
	w := tar.NewWriter(&text)
	for _, f := range files {
		header := tar.Header{Name: f.name, Size: int64(len(f.content)), Mode: 0o644}
		if f.target != "" {
			header.Typeflag = tar.TypeLink
			header.Linkname = f.target
		}
		check(t, w.WriteHeader(&header))
		_, err := io.WriteString(w, f.content)
		check(t, err)
	}
	check(t, w.Close())
	return text.Bytes()
}

func archiveOf(t testing.TB, text []byte, options ...mdz.Option) []byte {
	t.Helper()
	var file bytes.Buffer
	check(t, mdz.WriteArchive(&file, bytes.NewReader(text), options...))
	return file.Bytes()
}

func openArchive(t testing.TB, file []byte, options ...mdz.Option) *mdz.Archive {
	t.Helper()
	a, err := mdz.OpenArchive(bytes.NewReader(file), int64(len(file)), options...)
	check(t, err)
	return a
}

func entryNames(a *mdz.Archive) (names []string, err error) {
	for e, err := range a.Entries() {
		if err != nil {
			return names, err
		}
		names = append(names, e.Name)
	}
	return names, nil
}

func chapters(n, size int) (files []tarFile) {
	for i := range n {
		files = append(files, tarFile{name: fmt.Sprintf("part%d/chapter%03d", i/10, i), content: string(book()[i*size:][:size])})
	}
	return files
}

// awkwardFiles hide the word zyzzyva from the tar file's bytes in each way that there is.
func awkwardFiles() []tarFile {
	return []tarFile{
		{name: "replaced", content: "zyzzyva, replaced later\n"},
		{name: "kept", target: "replaced"},
		{name: "zyzzyva/in the name", content: "nothing\n"},
		{name: "empty"},
		{name: "first", content: "zyzzyva\n\nsecond line"},
		{name: "marked", content: "\xef\xbb\xbfzyzzyva\r\n"},
		{name: "wide", content: "\xff\xfez\x00y\x00z\x00z\x00y\x00v\x00a\x00\n\x00"},
		{name: "unpadded", content: strings.Repeat("\n", 505) + "zyzzyva"},
		{name: "binary", content: "a\x00zyzzyva\x00b"},
		{name: "replaced", content: "café\n"},
	}
}

// library has several blocks and groups of the index, and a file too large to be held in memory.
var library = sync.OnceValue(func() []tarFile {
	large := string(book()[:1_500_000]) + "a zyzzyva here\n" + string(book()[1_500_000:2_200_000])
	return slices.Concat(chapters(20, 30_000), []tarFile{{name: "large", content: large}}, awkwardFiles())
})

var packedLibrary = sync.OnceValue(func() []byte { return archiveOf(new(testing.T), tarOf(new(testing.T), library()...), mdz.WithLevel(1)) })

func TestAnArchiveIsItsTarFileAndAFileSystem(t *testing.T) {
	for _, files := range [][]tarFile{append(chapters(12, 300), awkwardFiles()...), nil} {
		text := tarOf(t, files...)
		file := archiveOf(t, text, mdz.WithParity(5))
		got, err := decompress(file)
		check(t, err)
		same(t, "the tar file", got, text)
		if inspect(t, file).TableBytes == 0 {
			t.Error("there is no table")
		}
		var names []string
		for _, f := range files {
			names = append(names, f.name)
		}
		for _, packed := range [][]byte{file, compress(t, text)} {
			check(t, fstest.TestFS(openArchive(t, packed), names...))
		}
	}
}

func TestAFileOfAnArchiveCanSeek(t *testing.T) {
	want := library()[7]
	f, err := openArchive(t, packedLibrary()).Open(want.name)
	check(t, err)
	check(t, iotest.TestReader(f, []byte(want.content)))
}

func TestWhatIsNoTarFileIsRefused(t *testing.T) {
	text := tarOf(t, chapters(3, 2000)...)
	for _, bad := range [][]byte{book()[:300_000], text[:3500], []byte("short")} {
		if err := mdz.WriteArchive(io.Discard, bytes.NewReader(bad)); !errors.Is(err, mdz.ErrTar) {
			t.Errorf("writing %d bytes: got %v", len(bad), err)
		}
	}
	file := compress(t, book()[:5000])
	if _, err := mdz.OpenArchive(bytes.NewReader(file), int64(len(file))); !errors.Is(err, mdz.ErrTar) {
		t.Errorf("opening: got %v", err)
	}
	broken := fmt.Errorf("broken: %w", io.EOF)
	if err := mdz.WriteArchive(io.Discard, io.MultiReader(bytes.NewReader(text), iotest.ErrReader(broken))); !errors.Is(err, broken) {
		t.Errorf("a failing source: got %v", err)
	}
}

func TestJoinedArchivesHideNoFile(t *testing.T) {
	first := tarOf(t, tarFile{name: "a", content: "old"}, tarFile{name: "b"})
	second := tarOf(t, tarFile{name: "a", content: "new"})
	for _, file := range [][]byte{
		slices.Concat(archiveOf(t, first), archiveOf(t, second)),
		slices.Concat(archiveOf(t, first), compress(t, second)),
		slices.Concat(compress(t, first), archiveOf(t, second), make([]byte, 100)),
	} {
		a := openArchive(t, file)
		names, err := entryNames(a)
		check(t, err)
		if content, err := fs.ReadFile(a, "a"); string(content) != "new" || !slices.Equal(names, []string{"a", "b", "a"}) {
			t.Errorf("got %q of %q, %v", content, names, err)
		}
	}
	a := openArchive(t, slices.Concat(archiveOf(t, first), compress(t, book()[:1000]), archiveOf(t, second)))
	if names, err := entryNames(a); len(names) != 2 || !errors.Is(err, mdz.ErrTar) {
		t.Errorf("with other text between: got %q, %v", names, err)
	}
}

func TestADamagedOrCutArchiveHidesNoFile(t *testing.T) {
	files := chapters(5, 200)
	file := archiveOf(t, tarOf(t, files...))
	s := newSearcher(t, mdz.Query{Patterns: []string{"e"}})
	answered := 0
	for at := range file {
		flipped := slices.Clone(file)
		flipped[at] ^= 0x10
		for _, damaged := range [][]byte{flipped, file[:at]} {
			a, err := mdz.OpenArchive(bytes.NewReader(damaged), int64(len(damaged)))
			if err != nil {
				continue
			}
			summary, err := s.MatchingFiles(t.Context(), a, mdz.FileFilter{}, func(string, io.Reader) error { return nil })
			if err == nil && (int(summary.Selected) != len(files) || len(damaged) < len(file)) {
				t.Fatalf("at %d of %d bytes: %d files and no error", at, len(damaged), summary.Selected)
			}
			if err == nil {
				answered++
			}
		}
	}
	if answered < 50 {
		t.Errorf("damage to the table was survived only %d times", answered)
	}
}

func TestExtractionKeepsToItsLimitAndToExistingFiles(t *testing.T) {
	file := archiveOf(t, tarOf(t, chapters(3, 1000)...))
	directory := t.TempDir()
	if err := openArchive(t, file, mdz.WithMaxOutput(2500)).Extract(t.Context(), directory, mdz.Extraction{}); !errors.Is(err, mdz.ErrLimit) {
		t.Errorf("got %v", err)
	}
	if written, err := fs.Glob(os.DirFS(directory), "*/*"); len(written) != 2 {
		t.Errorf("got %q, %v", written, err)
	}
	if err := openArchive(t, file).Extract(t.Context(), directory, mdz.Extraction{}); !errors.Is(err, fs.ErrExist) {
		t.Errorf("got %v", err)
	}
	check(t, openArchive(t, file).Extract(t.Context(), directory, mdz.Extraction{Overwrite: true}))
}
