package container_test

import (
	"bytes"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/testkit"
)

// checked returns a member of one segment, whose marked blocks the Writer gets in pieces of a size.
func checked(t testing.TB, pieceBytes int, texts ...[]byte) []byte {
	head := &container.Head{Verbatim: true}
	var marked []byte
	for _, text := range texts {
		one, blocks := stored(text)
		head.Add(one.Blocks[0])
		marked = slices.Concat(marked, blocks[0], blocks[1])
	}
	var file bytes.Buffer
	w := container.NewWriter(&file, 0)
	check(t, w.Write(head, slices.Collect(slices.Chunk(marked, pieceBytes))))
	check(t, w.Close())
	return file.Bytes()
}

// checksAt returns what the section at an offset holds for the file's first head.
func checksAt(file []byte, at int64) []uint32 {
	p := container.Parser{Source: container.FileSource(bytes.NewReader(file))}
	head, _ := p.Section(int64(container.StartBytes))
	section, _ := p.Section(at)
	return p.Checks(section, head)
}

func TestChecksHoldASecondSumOfEachBlock(t *testing.T) {
	texts := [][]byte{testkit.Noise(1, 537), testkit.Noise(2, 1), testkit.Noise(3, 50)}
	want := []uint32{crc32.ChecksumIEEE(texts[0]), crc32.ChecksumIEEE(texts[1]), crc32.ChecksumIEEE(texts[2])}
	for _, pieceBytes := range []int{1, 3, 541, 543, 1000} {
		file := checked(t, pieceBytes, texts...)
		if got := checksAt(file, testkit.Segments(t, file)[0].End()); !slices.Equal(got, want) {
			t.Errorf("in pieces of %d: got %x, want %x", pieceBytes, got, want)
		}
	}
	short := checked(t, 1000, testkit.Noise(1, 536))
	if got := checksAt(short, testkit.Segments(t, short)[0].End()); got != nil {
		t.Errorf("a short block got %x", got)
	}
	other := checked(t, 1000, texts...)
	if got := checksAt(slices.Concat(short, other), int64(len(short))+testkit.Segments(t, other)[0].End()); got != nil {
		t.Errorf("the checks of another head gave %x", got)
	}
}

func FuzzChecks(f *testing.F) {
	file := checked(f, 1000, testkit.Noise(1, 600))
	end := testkit.Segments(f, file)[0].End()
	f.Add(file[end+container.HeaderBytes:][:12])
	f.Fuzz(func(t *testing.T, body []byte) {
		section := container.Seal(append(make([]byte, container.HeaderBytes), body...), container.KindChecks)
		if sums := checksAt(slices.Concat(file[:end], section), end); sums != nil && 4*len(sums)+8 != len(body) {
			t.Errorf("%d sums in %d bytes", len(sums), len(body))
		}
	})
}
