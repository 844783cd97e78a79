package container_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/testkit"
)

// indexedMember has an archive's mark, a segment with an index and one without, and two tables.
func indexedMember(t *testing.T, lastText []byte) []byte {
	var file bytes.Buffer
	w := container.NewWriter(&file, 5)
	w.StripeBytes = 1
	check(t, w.WriteSkippable(container.KindTable, nil))
	head, blocks := stored([]byte("text"))
	check(t, w.WriteIndexed(head, blocks, []byte("index"), nil))
	check(t, w.Write(stored(lastText)))
	check(t, w.WriteSkippable(container.KindTable, []byte("table")))
	check(t, w.WriteSkippable(container.KindTable, []byte("more")))
	check(t, w.Close())
	return file.Bytes()
}

func TestAStreamHandsOverTheKindsThatWereAskedFor(t *testing.T) {
	r := streamed(t, bytes.NewReader(indexedMember(t, []byte("last"))))
	r.LoadKinds = "it"
	var seen []byte
	r.OnSkippable = func(s container.Section) error {
		seen = append(seen, s.Kind)
		seen = append(seen, s.Content...)
		return nil
	}
	segments, err := walk(r)
	check(t, err)
	testkit.Same(t, "sections", seen, []byte("tp"+"iindexpp"+"ttablep"+"tmorep"))
	testkit.Same(t, "index", segments[0].SearchIndex.Content, []byte("index"))
	const framing = container.HeaderBytes + 4
	if segments[1].SearchIndex.Kind != 0 || r.IndexBytes != framing+4+5 || r.TableBytes != 3*framing+5+4 {
		t.Errorf("got %+v, and %+v for the second segment", r.Skipped, segments[1].SearchIndex)
	}
}

func TestIndexesAndTablesAreFoundBySeeking(t *testing.T) {
	// The last block ends as if it were a table.
	first := member(t, 0, "first")
	sound := indexedMember(t, []byte("last"))
	falseTable := sound[bytes.Index(sound, []byte("table"))-container.HeaderBytes:][:container.HeaderBytes+5+4]
	file := slices.Concat(first, indexedMember(t, falseTable), make([]byte, 100))
	r := seekable(t, file)

	entries, err := r.Index(int64(len(file)))
	check(t, err)
	content, err := io.ReadAll(io.NewSectionReader(r.ContentReader(r.SearchIndexAt(entries[1])), 0, 100))
	check(t, err)
	testkit.Same(t, "index", content, []byte("index"))

	tables, start, err := r.LastSections(int64(len(file)), container.KindTable)
	check(t, err)
	var contents []byte
	for _, table := range tables {
		content, err := io.ReadAll(io.NewSectionReader(r.ContentReader(table), 0, 100))
		check(t, err)
		contents = append(contents, content...)
	}
	testkit.Same(t, "tables", contents, []byte("tablemore"))
	if start != int64(len(first)) {
		t.Errorf("the member starts at %d", start)
	}
}

func TestTextThatEndsAsAnIndexDoesIsNotOne(t *testing.T) {
	section := append(make([]byte, container.HeaderBytes), "content tie."...)
	section = binary.LittleEndian.AppendUint32(section, uint32(len(section)+4))
	file := member(t, 0, string(container.Seal(section, container.KindSearchIndex)), "text")
	r := seekable(t, file)
	entries, err := r.Index(int64(len(file)))
	check(t, err)
	if index := r.SearchIndexAt(entries[1]); index.Kind != 0 {
		t.Errorf("got %+v", index)
	}
}

func TestADamagedOrStrayIndexIsReportedOrElseNeverUsed(t *testing.T) {
	sound := indexedMember(t, []byte("last"))
	at := bytes.Index(sound, []byte("index"))
	damaged := bytes.Clone(sound)
	damaged[at]++
	stray := bytes.Clone(sound)
	stray[at+len("index")]++
	for name, file := range map[string][]byte{"damaged": damaged, "stray": testkit.Reseal(stray)} {
		r := streamed(t, bytes.NewReader(file))
		r.LoadKinds = "i"
		_, err := walk(r)
		expect(t, name, err, container.ErrCorrupt)

		r.TrustSkippable = true
		check(t, r.Reset(container.StreamSource(bytes.NewReader(file))))
		segments, err := walk(r)
		check(t, err)
		if segments[0].SearchIndex.Content != nil {
			t.Errorf("%s: the index was handed over", name)
		}
	}
}

// Seeking steps backwards by these sizes, so a file with a wrong one must not pass for sound.
func TestASkippableSectionMustEndWithItsSize(t *testing.T) {
	sound := member(t, 0, "text")
	bodies := map[string][]byte{"none": {}, "short": {16, 0, 0}, "wrong": {18, 0, 0, 0}, "right": {17, 0, 0, 0}}
	for name, body := range bodies {
		section := container.Seal(append(make([]byte, container.HeaderBytes), body...), 'z')
		file := slices.Concat(sound[:container.StartBytes], section)
		_, err := walk(streamed(t, bytes.NewReader(file)))
		if refused := err != nil && strings.Contains(err.Error(), "does not end with its size"); refused != (name != "right") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAnIndexDoesNotCostDataThatDoesNotCompressItsGuard(t *testing.T) {
	var file bytes.Buffer
	w := container.NewWriter(&file, 0)
	head, blocks := stored(testkit.Noise(1, 1<<20))
	for range 5 {
		check(t, w.WriteIndexed(head, blocks, make([]byte, 10_000), nil))
	}
	check(t, w.Close())
	r := seekable(t, file.Bytes())
	_, err := walk(r)
	check(t, err)
	if r.RedundantBytes == 0 {
		t.Error("there is no guard")
	}
}
