package mdz_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// searchArchive returns the lines of the files, each under its name, and the number of files that were passed in vain.
func searchArchive(t *testing.T, s *mdz.Searcher, a *mdz.Archive, filter mdz.FileFilter) (out []byte, vain int) {
	t.Helper()
	_, err := s.MatchingFiles(t.Context(), a, filter, func(name string, text io.Reader) (err error) {
		var lines []byte
		if text != nil {
			lines, err = search(s.SearchText, text)
		}
		if len(lines) > 0 || filter.All {
			out = fmt.Appendf(out, "%s\n%s", name, lines)
		} else {
			vain++
		}
		return err
	})
	check(t, err)
	return out, vain
}

func searchEachFile(t *testing.T, s *mdz.Searcher, files []tarFile, filter mdz.FileFilter) (out []byte) {
	t.Helper()
	contents := map[string]string{}
	for i, f := range files {
		contents[f.name] = f.content + contents[f.target]
		if slices.ContainsFunc(files[i+1:], func(later tarFile) bool { return later.name == f.name }) {
			continue
		}
		lines, err := search(s.SearchText, strings.NewReader(contents[f.name]))
		check(t, err)
		if len(lines) > 0 || filter.All {
			out = fmt.Appendf(out, "%s\n%s", f.name, lines)
		}
	}
	return out
}

func TestSearchingAnArchiveEqualsSearchingItsFiles(t *testing.T) {
	small := slices.Concat(chapters(8, 1500), awkwardFiles(), []tarFile{{name: "line", content: strings.Repeat("on and ", 200) + "zyzzyva\n"}})
	text := tarOf(t, small...)
	common := string(bytes.Fields(book())[40])
	queries := []mdz.Query{
		{Patterns: []string{"zyzzyva"}, WholeWords: true, DetectBinary: true},
		{Patterns: []string{"ZYZZYVA"}, IgnoreCase: true, Before: 2, After: 1},
		{Patterns: []string{"^[x-z]{5}..$"}, CRLF: true},
		{Patterns: []string{"zyzyva"}, Fuzzy: true, Edits: 1},
		{Patterns: []string{"chapter00", "ustar"}},
		{Patterns: []string{common}, Fixed: true, MaxCount: 2},
		{Patterns: []string{"a.zyz"}},
		{Patterns: []string{"^$"}, DetectBinary: true},
		{Patterns: []string{"[a-z]"}, Invert: true},
		{Patterns: []string{"Ã©"}, Encoding: "latin1"},
	}
	for _, c := range []struct {
		files   []tarFile
		packed  []byte
		queries []mdz.Query
	}{
		{small, tiny.Pack(t, text), queries},
		{small, testkit.Layout{Code: "D235", BlockBytes: 700, SegmentBytes: 9000}.Pack(t, text), queries},
		{small, archiveOf(t, text), queries},
		{library(), packedLibrary(), queries[:3]},
	} {
		a := openArchive(t, c.packed)
		for i, q := range c.queries {
			s := newSearcher(t, q, mdz.WithThreads(1+i%3))
			filter := mdz.FileFilter{All: i%2 == 1}
			got, vain := searchArchive(t, s, a, filter)
			same(t, fmt.Sprint(q), got, searchEachFile(t, s, c.files, filter))
			var joined []byte
			for shard := range 3 {
				part, _ := searchArchive(t, s, a, mdz.FileFilter{All: filter.All, Shard: shard + 1, Shards: 3})
				joined = append(joined, part...)
			}
			same(t, "shards", joined, got)
			if vain > 0 {
				t.Errorf("%v: %d files were passed in vain", q, vain)
			}
		}
	}
}

func TestASearchForWhatIsAbsentReadsLittle(t *testing.T) {
	file := archiveOf(t, tarOf(t, chapters(90, 30_000)...), mdz.WithLevel(1))
	counted := &countingFile{Reader: bytes.NewReader(file)}
	a, err := mdz.OpenArchive(counted, counted.Size())
	check(t, err)
	counted.read.Store(0)
	found, _ := searchArchive(t, newSearcher(t, mdz.Query{Patterns: []string{"qzjxkvwqzjxk_7734901"}}), a, mdz.FileFilter{})
	if len(found) > 0 || counted.read.Load() > counted.Size()/20 {
		t.Errorf("found %q in %d bytes of %d", found, counted.read.Load(), counted.Size())
	}
}

func TestASearchOfAnArchiveStopsWhenTold(t *testing.T) {
	a := openArchive(t, tiny.Pack(t, tarOf(t, chapters(20, 300)...)))
	s := newSearcher(t, mdz.Query{Patterns: []string{"."}})
	enough := errors.New("enough")
	if summary, err := s.MatchingFiles(t.Context(), a, mdz.FileFilter{}, func(string, io.Reader) error { return enough }); !errors.Is(err, enough) || summary.Selected != 1 {
		t.Errorf("got %v, %v", summary, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.MatchingFiles(ctx, a, mdz.FileFilter{}, func(string, io.Reader) error { return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	defer func() {
		if got := recover(); got != "in the filter" {
			t.Errorf("recovered %v", got)
		}
	}()
	_, _ = s.MatchingFiles(t.Context(), a, mdz.FileFilter{Wanted: func(string) bool { panic("in the filter") }}, nil)
}

func TestOnlyAPatternBeyondASCIICaresForAnEncoding(t *testing.T) {
	a := openArchive(t, archiveOf(t, tarOf(t, append(chapters(10, 30_000), tarFile{name: "latin", content: "qzjxkvw caf\xe9\n"})...), mdz.WithLevel(1)))
	for pattern, want := range map[string]bool{"qzjxkvw café": true, "vwqzjxkqzj café": true, "vwqzjxkqzj cafe": false} {
		s := newSearcher(t, mdz.Query{Patterns: []string{pattern}})
		summary, err := s.MatchingFiles(t.Context(), a, mdz.FileFilter{}, nil)
		if err != nil || summary.NotUTF8 != want {
			t.Errorf("%s: got %+v, %v", pattern, summary, err)
		}
	}
}
