package archive

import (
	"archive/tar"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/testkit"
)

func many(n int) (members []member) {
	for i := range n {
		members = append(members, regular(fmt.Sprintf("d%02d/file%05d", i/100, i), fmt.Sprint(i)))
	}
	return members
}

func TestTheTableAgreesWithTheHeaders(t *testing.T) {
	for _, format := range []tar.Format{tar.FormatGNU, tar.FormatPAX} {
		members := append(awkward(), many(1100)...)
		members = append(members, regular("caf\xe9", "latin\n"), regular(strings.Repeat("n", maxNameBytes), ""))
		if format == tar.FormatPAX {
			members[1].ModTime = time.Unix(-5, 123)
		}
		text := tarOf(t, format, members...)
		entries, err := entriesOf(treeOf(t, text).Table)
		check(t, err)
		if len(entries) != len(members) {
			t.Fatalf("%d entries of %d", len(entries), len(members))
		}
		for i, e := range entries {
			m := members[i]
			content := string(text[e.Offset : e.Offset+e.Size])
			if e.Name != m.Name || e.Link != m.Linkname || content != m.content || !e.ModTime().Equal(m.ModTime) || int64(e.Permissions) != m.Mode {
				t.Fatalf("got %+v for %+v", e, m.Header)
			}
			if header, err := tar.NewReader(bytes.NewReader(text[e.Start:])).Next(); err != nil || header.Name != e.Name {
				t.Fatalf("%q does not start at %d: %v", e.Name, e.Start, err)
			}
			if want := m.Name == "top/new\nline" || m.Name == "./top/dotted"; e.Opaque != want {
				t.Errorf("%q: Opaque is %v", e.Name, e.Opaque)
			}
		}
		scanned, err := Scan(bytes.NewReader(text), int64(len(text)), nil)
		check(t, err)
		if again, err := entriesOf(scanned); err != nil || !slices.Equal(again, entries) {
			t.Errorf("a scan by offset differs from that of a stream: %v", err)
		}
	}
}

func TestJoinedTablesMustCoverTheText(t *testing.T) {
	first := tarOf(t, tar.FormatGNU, regular("a", "old"), regular("b", "b"))
	second := tarOf(t, tar.FormatGNU, regular("a", "new"))
	text := Plain{section(slices.Concat(first, second))}
	stored := []Stored{{section(storedTable(t, first)), int64(len(first))}, {section(storedTable(t, second)), text.Size()}}
	table, err := Open(text, text.Size(), stored)
	check(t, err)
	entries, err := entriesOf(table)
	if err != nil || len(entries) != 3 || !table.Replaced(&entries[0]) || table.Replaced(&entries[2]) {
		t.Errorf("got %+v, %v", entries, err)
	}
	if content, err := fs.ReadFile(&FS{table, text}, "a"); string(content) != "new" {
		t.Errorf("got %q, %v", content, err)
	}
	for _, some := range [][]Stored{nil, stored[:1], stored[1:]} {
		if _, err := Open(text, text.Size(), some); !errors.Is(err, ErrUnusable) {
			t.Errorf("got %v", err)
		}
	}
}

func TestDamageToATableHidesNoFile(t *testing.T) {
	text := tarOf(t, tar.FormatGNU, append(awkward(), many(520)...)...)
	stored := storedTable(t, text)
	want, err := entriesOf(treeOf(t, text).Table)
	check(t, err)
	directoryEnd := preludeBytes + int(binary.LittleEndian.Uint32(stored))
	for at := 0; at < len(stored); at += 1 + at/10 {
		damaged := slices.Clone(stored)
		damaged[at] ^= 4
		table, err := openTable(text, damaged)
		if at < directoryEnd {
			if !errors.Is(err, ErrUnusable) {
				t.Fatalf("byte %d: got %v", at, err)
			}
			continue
		}
		check(t, err)
		if got, err := entriesOf(table); err != nil || !slices.Equal(got, want) {
			t.Fatalf("byte %d: got %d entries of %d, %v", at, len(got), len(want), err)
		}
	}
}

// asOfRelease11 returns the table that mdz 1.1 stored for a text in which only packed files are opaque.
func asOfRelease11(t *testing.T, text []byte) []byte {
	entries, err := entriesOf(treeOf(t, text).Table)
	check(t, err)
	for i := range entries {
		entries[i].Opaque = false
	}
	stored, err := (&Table{size: int64(len(text)), chunks: []chunk{packChunk(entries)}}).Bytes()
	check(t, err)
	directoryEnd := preludeBytes + int(binary.LittleEndian.Uint32(stored))
	directory := append([]byte{layoutVersion}, stored[preludeBytes+len(markingLayout):directoryEnd]...)
	prelude := binary.LittleEndian.AppendUint32(nil, uint32(len(directory)))
	prelude = binary.LittleEndian.AppendUint32(prelude, checksum.Of(directory))
	return slices.Concat(prelude, directory, stored[directoryEnd:])
}

func TestATableSaysWhetherPackedFilesAreMarked(t *testing.T) {
	text := tarOf(t, tar.FormatGNU, regular("plain", "BZh\n"), regular("gzip", "\x1f\x8b\x08"), regular("zip", "PK\x03\x04"),
		regular("mdz", string(testkit.Layout{}.Pack(t, nil))))
	scanned, err := Scan(bytes.NewReader(text), int64(len(text)), nil)
	check(t, err)
	for _, table := range []*Table{scanned, treeOf(t, text).Table} {
		entries, err := entriesOf(table)
		check(t, err)
		for _, e := range entries {
			if e.Opaque != (e.Name != "plain") || !table.MarksPacked() {
				t.Errorf("%s: Opaque is %v, and MarksPacked %v", e.Name, e.Opaque, table.MarksPacked())
			}
		}
	}

	old := asOfRelease11(t, text)
	size := int64(len(text))
	joined, err := Open(nil, 2*size, []Stored{{section(old), size}, {section(storedTable(t, text)), 2 * size}})
	if err != nil || joined.MarksPacked() {
		t.Errorf("an old table before a new one: MarksPacked, or %v", err)
	}
	old[len(old)-1] ^= 1
	damaged, err := openTable(text, old)
	check(t, err)
	if entries, err := entriesOf(damaged); len(entries) != 4 || damaged.MarksPacked() {
		t.Errorf("an old table with a damaged chunk: got %d entries, %v", len(entries), err)
	}
}

func TestACraftedTableIsRefused(t *testing.T) {
	text := tarOf(t, tar.FormatGNU, regular("a", "a"), regular("b", "b"))
	sound, err := entriesOf(treeOf(t, text).Table)
	check(t, err)
	for name, craft := range map[string]struct {
		entry func(*Entry)
		chunk func(*chunk)
	}{
		"content past the end":      {entry: func(e *Entry) { e.Size = 1 << 40 }},
		"a name without its header": {entry: func(e *Entry) { e.Name += strings.Repeat("/", blockBytes) }},
		"an unknown kind":           {entry: func(e *Entry) { e.Kind = kinds }},
		"bounds that hide a file":   {chunk: func(c *chunk) { c.high = "a" }},
		"a wrong count":             {chunk: func(c *chunk) { c.count = 1 }},
		"more entries than blocks":  {chunk: func(c *chunk) { c.count = maxChunkEntries }},
		"a start past the end":      {chunk: func(c *chunk) { c.start = 1 << 40 }},
	} {
		entries := slices.Clone(sound)
		if craft.entry != nil {
			craft.entry(&entries[1])
		}
		c := packChunk(entries)
		if craft.chunk != nil {
			craft.chunk(&c)
		}
		stored, err := (&Table{size: int64(len(text)), chunks: []chunk{c}}).Bytes()
		check(t, err)
		table, err := openTable(text, stored)
		if err == nil {
			_, err = entriesOf(table)
		}
		if !errors.Is(err, container.ErrCorrupt) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// A countingReader counts the reads of a stored table.
type countingReader struct {
	io.ReaderAt
	reads int
}

func (c *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	c.reads++
	return c.ReaderAt.ReadAt(p, offset)
}

func TestALookUpUnpacksOneChunk(t *testing.T) {
	text := tarOf(t, tar.FormatGNU, many(4*maxChunkEntries)...)
	stored := storedTable(t, text)
	counted := &countingReader{ReaderAt: bytes.NewReader(stored)}
	table, err := Open(nil, int64(len(text)), []Stored{{io.NewSectionReader(counted, 0, int64(len(stored))), int64(len(text))}})
	check(t, err)
	counted.reads = 0
	content, err := fs.ReadFile(&FS{table, Plain{section(text)}}, "d12/file01234")
	if string(content) != "1234" || counted.reads != 1 {
		t.Errorf("got %q after %d reads, %v", content, counted.reads, err)
	}
}

func TestLookUpsInAShuffledTable(t *testing.T) {
	members := many(3 * maxChunkEntries)
	testkit.Random(1).Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	tree := treeOf(t, tarOf(t, tar.FormatGNU, members...))
	for _, m := range members {
		if content, err := fs.ReadFile(tree, m.Name); string(content) != m.content {
			t.Fatalf("%s: got %q, %v", m.Name, content, err)
		}
	}
	if list, err := fs.ReadDir(tree, "d03"); len(list) != 100 || tree.Table.finder.places == nil {
		t.Errorf("got %d files, %v, or the look-ups made no index", len(list), err)
	}
}

func BenchmarkUnpackChunk(b *testing.B) {
	table := treeOf(b, tarOf(b, tar.FormatGNU, many(maxChunkEntries)...)).Table
	for b.Loop() {
		_, err := table.load(&table.chunks[0])
		check(b, err)
	}
}
