package archive

import (
	"archive/tar"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
)

// useAll does with a table all that a reader may, which must end without a panic.
func useAll(t *testing.T, table *Table, text []byte) {
	tree := &FS{table, Plain{section(text)}}
	var end int64
	for e, err := range table.All() {
		if err != nil {
			return
		}
		if e.Start < end || e.Offset > int64(len(text)) {
			t.Fatalf("%+v is out of place", e)
		}
		end = e.knownEnd()
		if f, err := tree.Open(e.Path); err == nil {
			_, _ = f.Read(make([]byte, 100))
		}
		_, _ = fs.ReadDir(tree, e.Path)
	}
}

func FuzzTable(f *testing.F) {
	text := tarOf(f, tar.FormatGNU, awkward()...)
	stored := storedTable(f, text)
	directoryEnd := preludeBytes + int(binary.LittleEndian.Uint32(stored))
	f.Add(stored[preludeBytes:directoryEnd], stored[directoryEnd:])
	f.Fuzz(func(t *testing.T, directory, chunks []byte) {
		stored := binary.LittleEndian.AppendUint32(nil, uint32(len(directory)))
		stored = binary.LittleEndian.AppendUint32(stored, checksum.Of(directory))
		table, err := openTable(text, slices.Concat(stored, directory, chunks))
		if err != nil {
			return
		}
		for i := range table.chunks {
			packed, err := readAll(table.chunks[i].packed)
			check(t, err)
			table.chunks[i].sum = checksum.Of(packed)
		}
		useAll(t, table, text)
	})
}

// FuzzColumns reaches past the deflate streams, which mutations seldom survive.
func FuzzColumns(f *testing.F) {
	text := tarOf(f, tar.FormatGNU, awkward()...)
	entries, err := entriesOf(treeOf(f, text).Table)
	check(f, err)
	names, sizes, details := columnsOf(entries)
	f.Add(uint8(len(entries)), names, sizes, details)
	f.Fuzz(func(t *testing.T, count uint8, names, sizes, details []byte) {
		c := chunk{count: int(count), end: int64(len(text))}
		entries, err := c.unpack(packColumns(names, sizes, details))
		if err != nil || count == 0 {
			return
		}
		chunks := []chunk{packChunk(entries)}
		setEnds(chunks, c.end)
		table := &Table{size: c.end, chunks: chunks}
		if again, err := entriesOf(table); err != nil || !slices.Equal(again, entries) {
			t.Fatalf("the entries do not survive packing: %v", err)
		}
		useAll(t, table, text)
	})
}

func FuzzScan(f *testing.F) {
	f.Add(tarOf(f, tar.FormatGNU, awkward()[:5]...))
	f.Add(tarOf(f, tar.FormatPAX, awkward()[4:]...))
	f.Fuzz(func(t *testing.T, text []byte) {
		table, err := Scan(bytes.NewReader(text), int64(len(text)), nil)
		if errors.Is(err, container.ErrCorrupt) {
			t.Fatalf("a scan makes a table that cannot be read: %v", err)
		}
		if err == nil {
			useAll(t, table, text)
		}
		_, err = Salvage(func(w io.Writer) error {
			_, _ = w.Write(text) // It fails once the scan has given up.
			return nil
		})
		check(t, err)
	})
}
