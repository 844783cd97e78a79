package mdz_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// Only a record that is understood keeps the search away from the damaged block.
func TestTheGoldenRecordOfTimesIsUsed(t *testing.T) {
	t.Setenv("TZ", logTZ)
	file := readFile(t, "testdata", "golden", "v2-times.mdz")
	text, err := decompress(file)
	check(t, err)
	s := testkit.Segments(t, file)[0]
	file = overwritten(file, int(s.BlocksOffset+s.Blocks[3].Offset), []byte("damage"))
	searcher := newSearcher(t, mdz.Query{Since: "2026-01-01 01:00", Until: "2026-01-01 01:05"})
	want, err := search(searcher.SearchText, bytes.NewReader(text))
	check(t, err)
	got, err := search(searcher.Search, bytes.NewReader(file))
	if err != nil || len(want) == 0 || !bytes.Equal(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestARecordOfTimesThatCannotBeTrustedIsIgnored(t *testing.T) {
	t.Setenv("TZ", logTZ)
	file := readFile(t, "testdata", "golden", "v2-times.mdz")
	searcher := newSearcher(t, mdz.Query{Since: "2025-12-31 23:10", Until: "2025-12-31 23:15"})
	want, err := search(searcher.Search, bytes.NewReader(file))
	check(t, err)
	header, _ := container.ParseHeader(file[container.StartBytes:])
	if header.Kind != container.KindTimes || len(want) == 0 {
		t.Fatalf("the first section is of kind %c, and the window has %q", header.Kind, want)
	}
	start := container.StartBytes + container.HeaderBytes
	end := start + int(header.BodyBytes)
	for at := start; at < end; at += 7 {
		damaged := flipped(file, 8*at+3)
		if got, err := search(searcher.Search, bytes.NewReader(damaged)); err != nil && !errors.Is(err, mdz.ErrCorrupt) || !bytes.Equal(got, want) {
			t.Fatalf("with byte %d damaged: got %q, %v", at, got, err)
		}
		if _, err := decompress(damaged); !errors.Is(err, mdz.ErrCorrupt) {
			t.Fatalf("with byte %d damaged, a whole reading gives %v", at, err)
		}
	}
}

func TestTheIndexWithItsTimesStaysWithinOnePercent(t *testing.T) {
	text := textOf(writeLog(testkit.Random(4), 6000))
	for _, size := range []int{32 << 10, 40_000, len(text)} {
		file := compress(t, text[:size], mdz.WithIndex(true), mdz.WithLevel(mdz.BestSpeed))
		header, _ := container.ParseHeader(file[container.StartBytes:])
		if info := inspect(t, file); header.Kind != container.KindTimes || info.IndexBytes > info.TextBytes/100 {
			t.Errorf("%d bytes of text start with a section of kind %c, and have %d of index", size, header.Kind, info.IndexBytes)
		}
	}
}

func TestATraceFollowsItsEntryWhereverASegmentEnds(t *testing.T) {
	const old, entry, frames = "2020-01-01T00:00:00Z old\n", "2026-03-04T10:15:00Z panic\n", 300
	text := []byte(strings.Repeat(old, 100) + entry + strings.Repeat("\tat a frame\n", frames) + old)
	searcher := newSearcher(t, mdz.Query{Since: "2026-01-01"})
	for cut := 100 * len(old); cut <= 100*len(old)+len(entry); cut += 3 {
		file := packIndexed(t, [][]byte{text[:cut], text[cut:]}, nil)
		// A file that is too small is not planned.
		file = append(file, compress(t, testkit.Noise(1, 5000))...)
		if got, err := searcher.Search(t.Context(), bytes.NewReader(file), nil); err != nil || got.Selected != 1+frames {
			t.Errorf("cut at %d: got %d lines, %v", cut, got.Selected, err)
		}
	}
}
