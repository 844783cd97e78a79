package search

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/search/plan"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

func patternOf(t testing.TB, o match.Options, patterns ...string) *match.Pattern {
	t.Helper()
	p, err := match.Compile(patterns, o)
	testkit.Check(t, err)
	return p
}

// A feeder gives a Searcher its text.
type feeder func(*Searcher) error

func plain(r io.Reader) feeder { return func(s *Searcher) error { return s.Plain(r) } }

func packed(r io.Reader) feeder {
	return func(s *Searcher) error {
		file, err := plan.Open(r, segment.NewLoader(segment.Options{Threads: 3, Demand: method.Little}), math.MaxInt64)
		if err != nil {
			return err
		}
		return s.Packed(file, 0, 0)
	}
}

func pipe(data []byte) io.Reader { return struct{ io.Reader }{bytes.NewReader(data)} }

func describe(out []byte, l *Line) []byte {
	return fmt.Appendf(out, "%d %d context=%t gap=%t binary=%t %q\n", l.Number, l.Offset, l.Context, l.Gap, l.Binary, l.Text)
}

func transcript(t testing.TB, q Query, feed feeder) (out []byte) {
	t.Helper()
	s := New(context.Background(), q, func(l *Line) error {
		out = describe(out, l)
		return nil
	})
	outcome, err := s.Finish(feed(s))
	testkit.Check(t, err)
	return fmt.Appendln(out, outcome.Selected)
}

func count(t testing.TB, q Query, feed feeder) int64 {
	t.Helper()
	s := New(context.Background(), q, nil)
	outcome, err := s.Finish(feed(s))
	testkit.Check(t, err)
	return outcome.Selected
}

// naive is the transcript of a search for a word in a text with no NUL.
func naive(q Query, word string, text []byte) (out []byte, selected int64) {
	lines := slices.Collect(bytes.Lines(text))
	isSelected, isShown := make([]bool, len(lines)), make([]bool, len(lines))
	for i, line := range lines {
		if bytes.Contains(line, []byte(word)) != q.Invert && (q.Tests == nil || len(bytes.TrimSuffix(line, []byte("\n")))%6 == 0) && (q.MaxCount == 0 || selected < q.MaxCount) {
			selected++
			isSelected[i] = true
			for near := max(i-q.Before, 0); near <= i+q.After && near < len(lines); near++ {
				isShown[near] = true
			}
		}
	}
	var offset int64
	for i, line := range lines {
		if isShown[i] {
			gap := len(out) > 0 && !isShown[i-1]
			out = describe(out, &Line{Text: bytes.TrimSuffix(line, []byte("\n")), Number: int64(i + 1), Offset: offset, Context: !isSelected[i], Gap: gap})
		}
		offset += int64(len(line))
	}
	return fmt.Appendln(out, selected), selected
}

// A lengthDividedBy is a Test.
type lengthDividedBy int

func (n lengthDividedBy) Lines(passing []match.Span, text []byte, _ byte) ([]match.Span, error) {
	at := 0
	for line := range bytes.Lines(text) {
		if (len(line)-1)%int(n) == 0 {
			passing = append(passing, match.Span{Start: at, End: at + len(line)})
		}
		at += len(line)
	}
	return passing, nil
}

func (lengthDividedBy) Needs() (rare, common literal.Need) { return nil, nil }

// joined packs runs of whole lines apart, so that no line crosses a segment.
func joined(t testing.TB, layout testkit.Layout, text []byte, lines int) (file []byte) {
	for run := range slices.Chunk(slices.Collect(bytes.Lines(text)), lines) {
		file = append(file, layout.Pack(t, slices.Concat(run...))...)
	}
	return file
}

func TestEveryWayOfReadingGivesTheLinesAndTheirContext(t *testing.T) {
	r := testkit.Random(1)
	text := testkit.Prose(1, 12_000)
	words := strings.Fields(string(text))
	layout := testkit.Layout{Code: "D235", BlockBytes: 300}
	files := [][]byte{
		layout.Pack(t, text), joined(t, layout, text, 5), joined(t, layout, text, 40),
		testkit.Layout{Code: "D235", BlockBytes: 90, SegmentBytes: 1001}.Pack(t, text),
	}
	rounds := 40
	if testing.Short() {
		rounds = 10
	}
	for range rounds {
		word := slices.MaxFunc(words[r.IntN(len(words)-9):][:9], func(a, b string) int { return len(a) - len(b) })
		word = strings.Trim(word, ".?")
		q := Query{Pattern: patternOf(t, match.Options{}, word), Invert: r.IntN(8) == 0, DetectBinary: true}
		q.Before = r.IntN(1 + r.IntN(30))
		q.After = r.IntN(1 + r.IntN(30))
		q.MaxCount = int64(r.IntN(3) * r.IntN(2))
		if r.IntN(3) == 0 {
			q.Tests = []Test{lengthDividedBy(2), lengthDividedBy(3)}
		}
		want, selected := naive(q, word, text)
		what := fmt.Sprintf("%s %+v", word, q)
		testkit.Same(t, what, transcript(t, q, plain(iotest.HalfReader(bytes.NewReader(text)))), want)
		for i, file := range files {
			testkit.Same(t, fmt.Sprint(what, " in file ", i), transcript(t, q, packed(bytes.NewReader(file))), want)
			testkit.Same(t, fmt.Sprint(what, " in pipe ", i), transcript(t, q, packed(pipe(file))), want)
		}
		if got := count(t, q, packed(bytes.NewReader(files[3]))); got != selected {
			t.Fatalf("%s: counted %d, want %d", what, got, selected)
		}
	}
}

type countingFile struct {
	*bytes.Reader
	read atomic.Int64
}

func (f *countingFile) ReadAt(p []byte, offset int64) (int, error) {
	f.read.Add(int64(len(p)))
	return f.Reader.ReadAt(p, offset)
}

// blocksRead returns the share of the blocks' bytes that a search reads.
func blocksRead(t *testing.T, q Query, file []byte) float64 {
	t.Helper()
	var blockBytes int64
	for _, s := range testkit.Segments(t, file) {
		blockBytes += s.BlockBytes()
	}
	counted := &countingFile{Reader: bytes.NewReader(file)}
	transcript(t, q, packed(counted))
	return float64(counted.read.Load()-(int64(len(file))-blockBytes)) / float64(blockBytes)
}

func TestSegmentsWithoutTheWordAreSpared(t *testing.T) {
	layout := testkit.Layout{Code: "D235", BlockBytes: 500}
	prose := append(testkit.Prose(1, 30_000), '\n')
	ordinary := layout.Pack(t, prose)
	withNULs := layout.Pack(t, bytes.ReplaceAll(prose, []byte(","), []byte{0}))
	open := layout.Pack(t, prose[:len(prose)-1])
	withWord := layout.Pack(t, []byte("the needle\n"))
	needle := patternOf(t, match.Options{}, "needle")
	for name, c := range map[string]struct {
		query Query
		file  []byte
	}{
		"with context":          {Query{Pattern: needle, Before: 3, After: 3}, slices.Concat(ordinary, ordinary, withWord, ordinary)},
		"after the first NUL":   {Query{Pattern: needle, DetectBinary: true}, slices.Concat(layout.Pack(t, []byte("\x00\n")), withNULs, withNULs)},
		"between crossed lines": {Query{Pattern: needle}, slices.Concat(open, open, open)},
	} {
		if share := blocksRead(t, c.query, c.file); share > 0.1 {
			t.Errorf("%s: read %.2f of the blocks", name, share)
		}
	}
}

func TestANULMakesTheRestBinary(t *testing.T) {
	filler := strings.Repeat("some words to fill a line\n", 2*BinaryWindow/26)
	q := Query{Pattern: patternOf(t, match.Options{}, "hit"), DetectBinary: true}
	skipping := q
	skipping.SkipBinary = true
	for text, want := range map[string][]bool{
		"hit\n" + filler[:26*999] + "\x00\nhit\n":           {true, true},
		"hit\n" + filler + "a\x00b\n" + filler + "hit\n":    {false, true},
		"hit\n" + filler + "hit \x00 hit\n":                 {false, true, true},
		"hit\n" + filler + "hit\n" + filler[:52] + "a \x00": {false, false},
	} {
		file := testkit.Layout{Code: "D235", BlockBytes: 4000}.Pack(t, []byte(text))
		whole := transcript(t, q, plain(strings.NewReader(text)))
		var got []bool
		for line := range bytes.Lines(whole[:bytes.LastIndexByte(whole, '"')]) {
			got = append(got, bytes.Contains(line, []byte("binary=true")))
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %s, want binary %v", whole, want)
		}
		testkit.Same(t, "packed", transcript(t, q, packed(bytes.NewReader(file))), whole)
		kept := []byte(text)
		testkit.Same(t, "in memory", transcript(t, q, func(s *Searcher) error { return s.Bytes(kept) }), whole)
		testkit.Same(t, "the text afterwards", kept, []byte(text))
		if n := count(t, skipping, packed(bytes.NewReader(file))); n != 0 {
			t.Errorf("counted %d lines of a binary text that is to be skipped", n)
		}
	}
}

func TestNULsCanEndTheLines(t *testing.T) {
	text := []byte("one\ntwo\x00three\x00two\nfour")
	q := Query{Pattern: patternOf(t, match.Options{NullData: true}, "^two|e.t"), After: 1}
	want := `1 0 context=false gap=false binary=false "one\ntwo"
2 8 context=true gap=false binary=false "three"
3 14 context=false gap=false binary=false "two\nfour"
2
`
	testkit.Same(t, "plain", transcript(t, q, plain(iotest.OneByteReader(bytes.NewReader(text)))), []byte(want))
	testkit.Same(t, "packed", transcript(t, q, packed(bytes.NewReader(testkit.Layout{Code: "D2", BlockBytes: 5}.Pack(t, text)))), []byte(want))
}

// repeated gives a text many times.
func repeated(text string, times int) io.Reader {
	readers := make([]io.Reader, times)
	for i := range readers {
		readers[i] = strings.NewReader(text)
	}
	return io.MultiReader(readers...)
}

func TestCountingKeepsNoLongLine(t *testing.T) {
	const pieces = 256
	piece := strings.Repeat("a long line ", 5000)
	for pattern, want := range map[string]int64{"^first.*last$": 1, "line last": 1, "^last|first$": 0} {
		text := io.MultiReader(strings.NewReader("\ufefffirst "), repeated(piece, pieces), strings.NewReader("last\nother\n"))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := count(t, Query{Pattern: patternOf(t, match.Options{}, pattern)}, plain(text))
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; got != want || allocated > uint64(pieces*len(piece)) {
			t.Errorf("%s: counted %d, want %d, and allocated %d bytes", pattern, got, want, allocated)
		}
	}
}

func TestALongLineIsReportedWhole(t *testing.T) {
	line := strings.Repeat("a long line ", reusedLineBytes/8) + "last"
	text := []byte("first\n" + line + "\nlast\n")
	q := Query{Pattern: patternOf(t, match.Options{}, "last"), Before: 1}
	want, _ := naive(q, "last", text)
	testkit.Same(t, "lines", transcript(t, q, plain(bytes.NewReader(text))), want)
}

func TestOnlyEOFItselfEndsTheText(t *testing.T) {
	broken := fmt.Errorf("connection lost: %w", io.EOF)
	s := New(context.Background(), Query{Pattern: patternOf(t, match.Options{}, "a")}, nil)
	if _, err := s.Finish(s.Plain(io.MultiReader(strings.NewReader("a\n"), iotest.ErrReader(broken)))); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkStream(b *testing.B) {
	text := testkit.Prose(1, 8<<20)
	file := testkit.Layout{SegmentBytes: 2 << 20}.Pack(b, text)
	words := strings.Fields(string(text[:20_000]))
	rare := slices.MaxFunc(words, func(a, b string) int { return len(a) - len(b) })
	for name, q := range map[string]Query{
		"absent":       {Pattern: patternOf(b, match.Options{}, "needle")},
		"rare":         {Pattern: patternOf(b, match.Options{}, rare)},
		"rare context": {Pattern: patternOf(b, match.Options{}, rare), Before: 3, After: 3},
		"common":       {Pattern: patternOf(b, match.Options{}, "1914")},
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				s := New(b.Context(), q, func(*Line) error { return nil })
				_, err := s.Finish(packed(bytes.NewReader(file))(s))
				testkit.Check(b, err)
			}
		})
	}
}

func BenchmarkManySmallTexts(b *testing.B) {
	text := testkit.Prose(1, 2500)
	q := Query{Pattern: patternOf(b, match.Options{}, "needle"), DetectBinary: true}
	b.ReportAllocs()
	for b.Loop() {
		count(b, q, func(s *Searcher) error { return s.Bytes(text) })
	}
}
