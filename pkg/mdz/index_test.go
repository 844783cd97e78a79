package mdz_test

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// packIndexed returns one member with small blocks and groups, whose segments are the given texts.
// Edit, if it is not nil, may change each segment's index.
func packIndexed(t *testing.T, segments [][]byte, edit func(number int, index []byte) []byte) []byte {
	t.Helper()
	indexer := new(segment.Indexer)
	indexer.GroupBytes = 600
	encoder := segment.Encoder{Level: mdz.BestSpeed, Threads: 1, BlockBytes: 256, Indexer: indexer}
	var file bytes.Buffer
	w := container.NewWriter(&file, 0)
	for number, text := range segments {
		check(t, encoder.Encode(text, func(p *segment.Packed) error {
			if edit != nil {
				p.Index = edit(number, p.Index)
			}
			return w.WriteIndexed(&p.Head, p.Blocks, p.Index, p.Times)
		}))
	}
	check(t, w.Close())
	return file.Bytes()
}

func noIndex(int, []byte) []byte { return nil }

func cutEvery(text []byte, size int) [][]byte { return slices.Collect(slices.Chunk(text, size)) }

// wholeAnswer describes all that a search tells, of the whole file and then of its shards.
func wholeAnswer(t *testing.T, s *mdz.Searcher, file []byte) []byte {
	t.Helper()
	var out []byte
	report := func(l *mdz.Line) error {
		out = fmt.Appendf(out, "%d %d %t %t %t %q\n", l.Number, l.Offset, l.Context, l.Gap, l.Binary, l.Text)
		return nil
	}
	summary, err := s.Search(context.Background(), bytes.NewReader(file), report)
	check(t, err)
	out = fmt.Appendln(out, summary.Selected)
	f := open(t, file)
	for i := 1; i <= 3; i++ {
		summary, err := s.SearchShard(context.Background(), f, i, 3, report)
		check(t, err)
		out = fmt.Appendln(out, "shard", summary.Selected)
	}
	return out
}

func TestAnIndexChangesNoAnswer(t *testing.T) {
	start := slices.Concat(testkit.Source(1, 6000), testkit.Mixed(2, 6000), testkit.Log(3, 6000))
	end := slices.Concat([]byte("\n300 Kelvins ſucceſs\n"), testkit.Log(4, 3000), testkit.Noise(5, 700), testkit.Table(6, 3000))
	text := slices.Concat(start, end)
	// Segments and members end inside lines, and the first member of one file has no index.
	pack := func(first, second func(int, []byte) []byte) []byte {
		return slices.Concat(packIndexed(t, cutEvery(start, 3100), first), packIndexed(t, cutEvery(end, 2300), second))
	}
	plain := pack(noIndex, noIndex)
	indexed := [][]byte{pack(nil, nil), pack(noIndex, nil)}

	patterns := []string{"kelvins", "SUCCESS", "nowhere_at_all"}
	r := testkit.Random(1)
	for len(patterns) < 24 || len(patterns) < 60 && !testing.Short() {
		at := r.IntN(len(text) - 30)
		if len(patterns)%3 == 0 {
			at = (1+r.IntN(5))*3100 - r.IntN(12)
		}
		if part := strings.ToValidUTF8(string(text[at:at+8+r.IntN(20)]), ""); !strings.ContainsAny(part, "\n\x00") {
			patterns = append(patterns, regexp.QuoteMeta(part))
		}
	}
	for i, pattern := range patterns {
		q := mdz.Query{Patterns: []string{pattern}, IgnoreCase: i < 3 || r.IntN(2) == 0, DetectBinary: r.IntN(2) == 0}
		switch i % 7 {
		case 3:
			q.Before = r.IntN(40)
			q.After = r.IntN(40)
		case 4:
			q.Patterns = append(q.Patterns, "^.*"+patterns[r.IntN(len(patterns))]+".?")
		case 5:
			q.MaxCount = 2
			q.After = 1
		case 6:
			q.Invert = i%2 == 0
			q.WholeWords = true
		}
		s := newSearcher(t, q, mdz.WithThreads(2))
		want := wholeAnswer(t, s, plain)
		for _, file := range indexed {
			same(t, fmt.Sprintf("%+v", q), wholeAnswer(t, s, file), want)
		}
	}
}

// wholeLines cuts a text after every 60 lines.
func wholeLines(text []byte) (segments [][]byte) {
	for lines := range slices.Chunk(slices.Collect(bytes.Lines(text)), 60) {
		segments = append(segments, slices.Concat(lines...))
	}
	return segments
}

func TestAnIndexKnowsOfOtherEncodings(t *testing.T) {
	prose := string(testkit.Prose(1, 12_000))
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(prose + "\nsmörgåsbord\n" + prose)
	check(t, err)
	s := newSearcher(t, mdz.Query{Patterns: []string{"smörgåsbord"}})
	butFirst := func(number int, index []byte) []byte { return index[:len(index)*min(number, 1)] }
	for _, edit := range []func(int, []byte) []byte{nil, butFirst} {
		file := packIndexed(t, wholeLines([]byte(wide)), edit)
		if summary, err := s.Search(context.Background(), bytes.NewReader(file), func(*mdz.Line) error { return nil }); err != nil || summary.Selected != 1 {
			t.Errorf("UTF-16: %+v, %v", summary, err)
		}
	}
	latin1 := packIndexed(t, wholeLines([]byte(prose+"\nsm\xf6rg\xe5sbord\n"+prose)), nil)
	if summary, err := s.Search(context.Background(), bytes.NewReader(latin1), nil); err != nil || !summary.NotUTF8 {
		t.Errorf("Latin-1: %+v, %v", summary, err)
	}
}

// A watchedFile notes which of its bytes are read.
type watchedFile struct {
	*bytes.Reader
	mu   sync.Mutex
	seen []bool
}

func (w *watchedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := w.Reader.ReadAt(p, offset)
	w.mu.Lock()
	defer w.mu.Unlock()
	for i := range n {
		w.seen[int(offset)+i] = true
	}
	return n, err
}

func TestASegmentThatTheIndexRulesOutIsNotRead(t *testing.T) {
	segments := wholeLines(testkit.Log(1, 60_000))
	const holder = 3
	segments[holder] = append([]byte("request 4096550172839461 failed\n"), segments[holder]...)
	file := packIndexed(t, segments, nil)
	watched := &watchedFile{Reader: bytes.NewReader(file), seen: make([]bool, len(file))}
	s := newSearcher(t, mdz.Query{Patterns: []string{"4096550172839461"}, DetectBinary: true})
	if found, err := search(s.Search, watched); err != nil || bytes.Count(found, []byte("\n")) != 1 {
		t.Fatalf("%q, %v", found, err)
	}
	for i, head := range testkit.Segments(t, file) {
		// The start of a head is read for its text checksum.
		from := head.Offset + 64
		if i == holder {
			from = head.BlocksOffset + head.BlockBytes()/2
		}
		if at := slices.Index(watched.seen[from:head.BlocksOffset+head.BlockBytes()], true); at >= 0 {
			t.Errorf("byte %d of segment %d was read", from+int64(at)-head.Offset, i)
		}
	}
}

func TestAWrongIndexHidesNothingAndIsReported(t *testing.T) {
	const needle = "needle_in_a_haystack\n"
	prose := append(testkit.Prose(1, 5000), '\n')
	other := slices.Concat(prose, []byte(strings.Repeat("-", len(needle)-1)+"\n"), prose)
	segments := [][]byte{other, slices.Concat(prose, []byte(needle), prose), other}
	sound := packIndexed(t, segments, nil)
	heads := testkit.Segments(t, sound)
	own := heads[1].SearchIndex

	var first []byte
	wrong := map[string][]byte{
		"the content of another": packIndexed(t, segments, func(number int, index []byte) []byte {
			if number == 0 {
				first = index
			}
			return first
		}),
		"empty pages": packIndexed(t, segments, func(_ int, index []byte) []byte {
			clear(index[len(index)*3/4:])
			return index
		}),
	}
	for at := own.Offset; at < own.End(); at += 1 + (at-own.Offset)/16 {
		damaged := bytes.Clone(sound)
		clear(damaged[at:min(at+40, own.End())])
		if !bytes.Equal(damaged, sound) {
			wrong[fmt.Sprint("zeros from ", at-own.Offset)] = damaged
		}
	}
	s := newSearcher(t, mdz.Query{Patterns: []string{"needle_in_a"}})
	for name, file := range wrong {
		if found, err := search(s.Search, bytes.NewReader(file)); err != nil || len(found) == 0 {
			t.Errorf("%s: found %q, %v", name, found, err)
		}
		if _, err := decompress(file); !errors.Is(err, mdz.ErrCorrupt) {
			t.Errorf("%s: reading gives %v", name, err)
		}
	}
}

func TestWithIndexIsSmallAndTheSameOnAnyThreads(t *testing.T) {
	text := slices.Concat(testkit.Source(1, 800_000), testkit.Log(2, 800_000))
	file := compress(t, text, mdz.WithIndex(true), mdz.WithLevel(mdz.BestSpeed), mdz.WithThreads(1))
	same(t, "on three threads", compress(t, text, mdz.WithIndex(true), mdz.WithLevel(mdz.BestSpeed), mdz.WithThreads(3)), file)
	if size := inspect(t, file).IndexBytes; size == 0 || size > int64(len(text)/100) {
		t.Errorf("an index of %d bytes", size)
	}
	got, err := decompress(file)
	recovered, _, recoverErr := recoverText(file)
	check(t, cmp.Or(err, recoverErr))
	same(t, "the text", got, text)
	same(t, "the recovered text", recovered, text)
}
