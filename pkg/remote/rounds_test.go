package remote

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

const (
	rareLine     = "the quizzical_zeppelin passed\n"
	segments     = 12
	segmentBytes = 1 << 20
	textBytes    = segments * segmentBytes
	rareSegment  = 7
)

// The clock of synctest stands still while a thread waits for a lock, which another may hold during a read.
var oneThread = mdz.WithThreads(1)

// tarFile has one file for each segment.
var tarFile = sync.OnceValue(func() []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for i := range segments {
		const headerBytes = 512
		text := testkit.Prose(i, segmentBytes-headerBytes)
		text[len(text)-1] = '\n'
		if i == rareSegment {
			copy(text[len(text)/2:], "\n"+rareLine)
		}
		_ = w.WriteHeader(&tar.Header{Name: fmt.Sprint(i), Size: int64(len(text))}) // A failure shows in the tests.
		_, _ = w.Write(text)
	}
	return out.Bytes()
})

// within runs a job on a far-away file, and limits its rounds and its share of the file's bytes.
func within(t *testing.T, name string, packed []byte, rounds int, percent int64, job func(*testing.T, *File)) {
	t.Run(name, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			f, d := openDistant(t, bytes.NewReader(packed), int64(len(packed)), 0)
			job(t, f)
			d.want(t, rounds, int64(len(packed))*percent/100)
		})
	})
}

func findRareLine(t *testing.T, f *File) {
	searcher, err := mdz.NewSearcher(mdz.Query{Patterns: []string{"quizzical_zeppelin"}, MaxCount: -1}, oneThread)
	check(t, err)
	summary, err := searcher.Search(t.Context(), f, nil)
	if err != nil || summary.Selected != 1 {
		t.Errorf("%+v, %v", summary, err)
	}
}

func inspect(t *testing.T, f *File) {
	_, err := mdz.Inspect(f)
	check(t, err)
}

func openText(t *testing.T, f *File) *mdz.File {
	file, err := mdz.Open(f, f.Size(), oneThread)
	check(t, err)
	return file
}

func wantRange(t *testing.T, file *mdz.File, offset, length int64) {
	var got bytes.Buffer
	_, err := file.WriteRange(&got, offset, length)
	check(t, err)
	testkit.Same(t, "the range", got.Bytes(), tarFile()[offset:][:length])
}

func TestAFileOfManySegmentsTakesFewRounds(t *testing.T) {
	if testing.Short() {
		t.Skip("it packs 12 MB")
	}
	packed := testkit.Layout{Level: 1, SegmentBytes: segmentBytes}.Pack(t, tarFile())
	within(t, "open", packed, 2, 5, func(t *testing.T, f *File) { openText(t, f) })
	within(t, "4 KiB", packed, 4, 20, func(t *testing.T, f *File) { wantRange(t, openText(t, f), textBytes/2+300_000, 4<<10) })
	within(t, "a shard", packed, 10, 45, func(t *testing.T, f *File) {
		file := openText(t, f)
		offset, length, err := file.Shard(2, 3)
		check(t, err)
		wantRange(t, file, offset, length)
	})
	within(t, "search", packed, 6, 25, findRareLine)
	within(t, "inspect", packed, 5, 20, inspect)
	within(t, "unpack", packed, 5, 100, func(t *testing.T, f *File) {
		text, err := mdz.NewReader(f, oneThread)
		check(t, err)
		got, err := io.ReadAll(text)
		check(t, err)
		testkit.Same(t, "the text", got, tarFile())
	})
}

func TestAnArchiveTakesFewRounds(t *testing.T) {
	if testing.Short() {
		t.Skip("it packs 12 MB")
	}
	var packed bytes.Buffer
	// So little memory makes the segments short.
	check(t, mdz.WriteArchive(&packed, bytes.NewReader(tarFile()), mdz.WithLevel(1), mdz.WithMemoryLimit(32<<20)))
	info, err := mdz.Inspect(bytes.NewReader(packed.Bytes()))
	check(t, err)
	t.Logf("%d segments", len(info.Segments))
	within(t, "search", packed.Bytes(), 9, 25, findRareLine)
	within(t, "one file", packed.Bytes(), 5, 50, func(t *testing.T, f *File) {
		a, err := mdz.OpenArchive(f, f.Size(), oneThread)
		check(t, err)
		text, err := a.Open(fmt.Sprint(rareSegment))
		check(t, err)
		var got bytes.Buffer
		if _, err := io.Copy(&got, text); err != nil || !bytes.Contains(got.Bytes(), []byte(rareLine)) {
			t.Errorf("%d bytes, %v", got.Len(), err)
		}
	})
}

func TestALiveLogIsReadInLargePieces(t *testing.T) {
	const members = 1000
	layout := testkit.Layout{Level: 1}
	packed := bytes.Repeat(layout.Pack(t, testkit.Prose(1, 3000)), members-1)
	packed = append(layout.Pack(t, []byte(rareLine)), packed...)
	within(t, "open", packed, 4, 100, func(t *testing.T, f *File) { openText(t, f) })
	within(t, "search", packed, 4, 100, findRareLine)
	within(t, "inspect", packed, 4, 100, inspect)
}
