package archive

import (
	"archive/tar"
	"bytes"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/mdz/mdz/internal/testkit"
)

var (
	check = testkit.Check
	epoch = time.Unix(1_700_000_000, 0)
)

// A member is a header and its content.
type member struct {
	tar.Header
	content string
}

func regular(name, content string) member {
	return member{tar.Header{Typeflag: tar.TypeReg, Name: name, Mode: 0o644, Size: int64(len(content)), ModTime: epoch}, content}
}

func folder(name string, mode int64) member {
	return member{Header: tar.Header{Typeflag: tar.TypeDir, Name: name + "/", Mode: mode, ModTime: epoch}}
}

func link(kind byte, name, target string) member {
	return member{Header: tar.Header{Typeflag: kind, Name: name, Linkname: target, Mode: 0o777, ModTime: epoch}}
}

func tarOf(t testing.TB, format tar.Format, members ...member) []byte {
	t.Helper()
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for _, m := range members {
		m.Format = format
		check(t, w.WriteHeader(&m.Header))
		_, err := io.WriteString(w, m.content)
		check(t, err)
	}
	check(t, w.Close())
	return out.Bytes()
}

// awkward has a member of every kind that needs care.
func awkward() []member {
	return []member{
		folder("top", 0o755),
		regular("top/plain", "first version\n"),
		link(tar.TypeLink, "top/old", "top/plain"),
		regular("top/empty", ""),
		regular("top/"+strings.Repeat("long/", 70)+"name", "deep\n"),
		regular("top/new\nline", strings.Repeat("x", 2*blockBytes)),
		regular("./top/dotted", "\xff\xfeh\x00i\x00"),
		regular("/rooted", "rooted\n"),
		link(tar.TypeSymlink, "top/soft", "../rooted"),
		link(tar.TypeSymlink, "shortcut", "top/long"),
		regular("top/plain", "second version\n"),
		link(tar.TypeLink, "top/hard", "top/plain"),
	}
}

func storedTable(t testing.TB, text []byte) []byte {
	t.Helper()
	table, err := Watch(func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
	check(t, err)
	stored, err := table.Bytes()
	check(t, err)
	return stored
}

func section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func openTable(text, stored []byte) (*Table, error) {
	return Open(bytes.NewReader(text), int64(len(text)), []Stored{{section(stored), int64(len(text))}})
}

// treeOf goes by way of the stored table.
func treeOf(t testing.TB, text []byte) *FS {
	t.Helper()
	table, err := openTable(text, storedTable(t, text))
	check(t, err)
	return &FS{table, Plain{section(text)}}
}

func entriesOf(table *Table) (entries []Entry, err error) {
	for e, err := range table.All() {
		if err != nil {
			return entries, err
		}
		entries = append(entries, *e)
	}
	return entries, nil
}
