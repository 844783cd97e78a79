package container_test

import (
	"bytes"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

func TestIndexAndTableAreFound(t *testing.T) {
	var file bytes.Buffer
	w := container.NewWriter(&file, 5)
	encoder := segment.Encoder{Level: 1, Threads: 1}
	testkit.Check(t, encoder.Encode([]byte("text"), func(p *segment.Packed) error { return w.WriteIndexed(&p.Head, p.Blocks, []byte("index")) }))
	testkit.Check(t, w.WriteSkippable(container.KindTable, []byte("table")))
	testkit.Check(t, w.Close())
	r, err := container.NewReader(container.FileSource(bytes.NewReader(file.Bytes())))
	testkit.Check(t, err)
	r.LoadKinds = "i"
	a := new(arena.Arena)
	s, err := r.Next(a)
	testkit.Check(t, err)
	testkit.Same(t, "index", s.SearchIndex.Content, []byte("index"))
	content, err := r.ReadContent(a, r.SearchIndexAt(container.IndexEntry{Offset: s.Offset}))
	testkit.Check(t, err)
	testkit.Same(t, "index", content, []byte("index"))
	tables, _, err := r.LastSections(int64(file.Len()), container.KindTable)
	testkit.Check(t, err)
	content, err = r.ReadContent(a, tables[0])
	testkit.Check(t, err)
	testkit.Same(t, "table", content, []byte("table"))
}
