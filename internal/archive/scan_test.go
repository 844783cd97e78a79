package archive

import (
	"archive/tar"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/container"
)

// A vastText is a header, zeros, and a tail.
type vastText struct {
	head, tail []byte
	tailAt     int64
}

func (v vastText) ReadAt(p []byte, offset int64) (int, error) {
	clear(p)
	if offset < int64(len(v.head)) {
		copy(p, v.head[offset:])
	} else if offset >= v.tailAt {
		copy(p, v.tail[offset-v.tailAt:])
	}
	return len(p), nil
}

func TestAFilePastEightGiB(t *testing.T) {
	const size = 9<<30 + 1
	for _, format := range []tar.Format{tar.FormatGNU, tar.FormatPAX} {
		var head bytes.Buffer
		check(t, tar.NewWriter(&head).WriteHeader(&tar.Header{Name: "vast", Size: size, Format: format}))
		text := vastText{head.Bytes(), tarOf(t, format, regular("after", "x")), int64(head.Len()) + padded(size)}
		table, err := Scan(text, text.tailAt+int64(len(text.tail)), nil)
		check(t, err)
		entries, err := entriesOf(table)
		if err != nil || len(entries) != 2 || entries[0].Size != size || entries[1].Start != text.tailAt {
			t.Errorf("got %+v, %v", entries, err)
		}
	}
}

func TestWhatFollowsTheEndOfATarFile(t *testing.T) {
	first := tarOf(t, tar.FormatGNU, regular("a", "old"), regular("b", "b"))
	second := tarOf(t, tar.FormatPAX, regular("a", "new"))
	for name, c := range map[string]struct {
		text    []byte
		entries int
		fault   error
	}{
		"zeros":       {append(slices.Clone(first), make([]byte, 700)...), 2, nil},
		"no end mark": {first[:len(first)-2*blockBytes], 2, nil},
		"another":     {slices.Concat(first, make([]byte, blockBytes), second), 3, nil},
		"junk":        {slices.Concat(first, []byte("junk")), 2, errTrailing},
	} {
		table, err := Scan(bytes.NewReader(c.text), int64(len(c.text)), nil)
		check(t, err)
		if entries, err := entriesOf(table); len(entries) != c.entries || !errors.Is(err, c.fault) {
			t.Errorf("%s: scanned %d entries, %v", name, len(entries), err)
		}
		if entries, err := entriesOf(treeOf(t, c.text).Table); len(entries) != c.entries || err != nil {
			t.Errorf("%s: stored %d entries, %v", name, len(entries), err)
		}
	}
}

func TestACutTarFileIsAnError(t *testing.T) {
	text := tarOf(t, tar.FormatPAX, regular("a", "a"), regular(strings.Repeat("n", 300), strings.Repeat("x", 600)))
	for _, size := range []int{100, 1100, 1536, 2048, 2561, 3000} {
		table, err := Scan(bytes.NewReader(text), int64(size), nil)
		if err == nil {
			_, err = entriesOf(table)
		}
		if !errors.Is(err, ErrTar) {
			t.Errorf("cut at %d: got %v", size, err)
		}
	}
}

func TestTooLongANameIsRefused(t *testing.T) {
	text := tarOf(t, tar.FormatGNU, regular(strings.Repeat("n", maxNameBytes+1), ""))
	if _, err := Scan(bytes.NewReader(text), int64(len(text)), nil); !errors.Is(err, container.ErrLimit) {
		t.Errorf("got %v", err)
	}
}

func TestSalvageGoesOnAfterABadHeader(t *testing.T) {
	text := tarOf(t, tar.FormatGNU, regular("a", "a"), regular("b", "b"), regular("c", strings.Repeat("c", 900)))
	text = slices.Delete(text, 2*blockBytes+10, 2*blockBytes+13)
	table, err := Salvage(func(w io.Writer) error {
		_, err := w.Write(text[:5*blockBytes+100])
		return err
	})
	check(t, err)
	found, err := table.Touching(0, 1<<20)
	if err != nil || len(found) != 2 || found[0].Name != "a" || found[1].Name != "c" {
		t.Errorf("got %v, %v", found, err)
	}
}

func BenchmarkScan(b *testing.B) {
	text := tarOf(b, tar.FormatGNU, many(10*maxChunkEntries)...)
	for b.Loop() {
		storedTable(b, text)
	}
}
