package mdz_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

func queryOf(pattern string, flags uint16) mdz.Query {
	on := func(bit int) bool { return flags>>bit&1 != 0 }
	q := mdz.Query{
		Patterns: strings.Split(pattern, "\n"), Fixed: on(0), IgnoreCase: on(1), WholeWords: on(2), CRLF: on(3), DetectBinary: on(4),
		Invert: on(5) && on(6), Fuzzy: on(7) && on(8), Edits: int(flags >> 9 & 1),
	}
	if on(10) && on(11) {
		q.Before, q.After, q.MaxCount = int(flags>>12&1), int(flags>>13&1), int64(flags>>14)
	}
	return q
}

// sameAsPlain holds the search through the vocabulary, whole and in shards, to the search of the text.
func sameAsPlain(t *testing.T, q mdz.Query, file, text []byte) {
	t.Helper()
	s, err := mdz.NewSearcher(q, mdz.WithThreads(3))
	if errors.Is(err, mdz.ErrPattern) {
		return
	}
	check(t, err)
	what := fmt.Sprintf("%#v", q)
	want, err := search(s.SearchText, bytes.NewReader(text))
	check(t, err)
	got, err := search(s.Search, bytes.NewReader(file))
	check(t, err)
	same(t, what, got, want)
	var shards transcript
	for i, f := 1, open(t, file); i <= 3; i++ {
		_, err := s.SearchShard(context.Background(), f, i, 3, shards.report)
		check(t, err)
	}
	same(t, "shards of "+what, shards.Bytes(), want)
	sameWithoutPlaces(t, q, file, text)
}

// sameWithoutPlaces does so for the searches that may unpack only some lines of a block.
func sameWithoutPlaces(t *testing.T, q mdz.Query, file, text []byte) {
	t.Helper()
	q.NoPlaces = true
	s := newSearcher(t, q)
	collect := func(lines *[]byte) func(*mdz.Line) error {
		return func(line *mdz.Line) error {
			*lines = fmt.Appendf(*lines, "%t %t %q\n", line.Context, line.Binary, line.Text)
			return nil
		}
	}
	var got, want []byte
	plain, plainErr := s.SearchText(t.Context(), bytes.NewReader(text), collect(&want))
	_, packedErr := s.Search(t.Context(), bytes.NewReader(file), collect(&got))
	counted, countErr := s.Search(t.Context(), bytes.NewReader(file), nil)
	check(t, errors.Join(plainErr, packedErr, countErr))
	same(t, fmt.Sprintf("%#v", q), got, want)
	if counted.Selected != plain.Selected {
		t.Errorf("%#v: counted %d lines, want %d", q, counted.Selected, plain.Selected)
	}
}

func TestPackedSearchEqualsPlainSearch(t *testing.T) {
	r := testkit.Random(1)
	for seed, text := range [][]byte{
		testkit.Mixed(1, 20_000), testkit.Prose(1, 20_000), testkit.Han.Prose(1, 20_000), testkit.Cyrillic.Prose(1, 20_000),
		encodeAs(t, charmap.Windows1251, testkit.Cyrillic.Prose(1, 20_000)), encodeAs(t, japanese.ShiftJIS, testkit.Han.Prose(1, 60_000)),
	} {
		for _, layout := range []testkit.Layout{{}, {Code: "Fib3", Level: 9, BlockBytes: 300}, {Code: "D24+", BlockBytes: 150, SegmentBytes: 3001, MemberBytes: 7001}} {
			file := layout.Pack(t, text)
			for range 25 + seed {
				at := r.IntN(len(text) - 20)
				sameAsPlain(t, queryOf(string(text[at:at+1+r.IntN(19)]), uint16(r.Uint32())), file, text)
			}
		}
	}
}

func TestFuzzyWordsOfSeveralTokensAreNotMissed(t *testing.T) {
	filler := testkit.Prose(1, 2000)
	var text []byte
	for _, word := range []string{"to-morrow", "tomorrow", "to morrow", "to-morow", "don't", "dont", "don’t", "won't", "misunderstanbing"} {
		text = fmt.Appendf(text, "%s\nsay %s now\n", filler, word)
	}
	for _, layout := range []testkit.Layout{{Code: "D235", BlockBytes: 300}, {Code: "D235", Level: 9, SegmentBytes: 2021}} {
		file := layout.Pack(t, text)
		for pattern, want := range map[string]int64{"to-morrow": 4, "don't": 4, "misunderstanding": 1} {
			q := mdz.Query{Patterns: []string{pattern}, Fuzzy: true, Edits: 1}
			sameAsPlain(t, q, file, text)
			if summary, err := newSearcher(t, q).Search(t.Context(), bytes.NewReader(file), nil); err != nil || summary.Selected != want {
				t.Errorf("%s: got %d lines, %v, want %d", pattern, summary.Selected, err, want)
			}
		}
	}
}

func FuzzSearch(f *testing.F) {
	f.Add(testkit.Mixed(1, 600), `\bт.+а`, uint16(2), uint16(50))
	f.Add([]byte("\ufeffone two\r\nthree\x00four\n\nfive"), "^one\nf(our|ive)$", uint16(24), uint16(7))
	f.Add([]byte("\xff\xfea\x00\n\x00b\x00"), "b", uint16(0), uint16(1))
	f.Fuzz(func(t *testing.T, text []byte, pattern string, flags, shape uint16) {
		layout := testkit.Layout{Code: "D235", BlockBytes: int(shape & 255), SegmentBytes: int(shape>>8) * 7}
		sameAsPlain(t, queryOf(pattern, flags), layout.Pack(t, text), text)
	})
}

func TestOtherEncodingsAreFoundAsUTF8Is(t *testing.T) {
	text := []byte("привет мир\nи ещё\nпривет\n")
	want, err := search(newSearcher(t, mdz.Query{Patterns: []string{"^привет"}}).SearchText, bytes.NewReader(text))
	if check(t, err); bytes.Count(want, []byte("\n")) != 2 {
		t.Fatalf("got %s", want)
	}
	for name, encoded := range map[string][]byte{
		"":        encodeAs(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text),
		"auto":    encodeAs(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), text),
		"UTF-16":  encodeAs(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), text),
		"cp1251":  encodeAs(t, charmap.Windows1251, text),
		"KOI8-R":  encodeAs(t, charmap.KOI8R, text),
		"IBM-866": encodeAs(t, charmap.CodePage866, text),
	} {
		q := mdz.Query{Patterns: []string{"^привет"}, Encoding: name, DetectBinary: true}
		got, err := search(newSearcher(t, q).SearchText, iotest.OneByteReader(bytes.NewReader(encoded)))
		check(t, err)
		same(t, name, got, want)
		for _, layout := range []testkit.Layout{{}, {Code: "D2", BlockBytes: 5}, {SegmentBytes: 1}} {
			sameAsPlain(t, q, layout.Pack(t, encoded), encoded)
		}
	}
}

func TestAnAbsentWordReadsNoBlock(t *testing.T) {
	file := compress(t, append(slices.Clone(book()), '\n'))
	counted := &countingFile{Reader: bytes.NewReader(file)}
	got, err := search(newSearcher(t, mdz.Query{Patterns: []string{"zyzzyva"}, IgnoreCase: true}).Search, counted)
	if head := testkit.Segments(t, file)[0].BlocksOffset; err != nil || len(got) > 0 || counted.read.Load() > head+500 {
		t.Errorf("read %d bytes with a head of %d: %q, %v", counted.read.Load(), head, got, err)
	}
}

func TestDamageInWhatIsReadIsAnErrorAfterTheMatchesThatAreLeft(t *testing.T) {
	text := slices.Concat([]byte("needle\n"), book()[:500_000], []byte("\nneedle\n"))
	file, s := compress(t, text), newSearcher(t, mdz.Query{Patterns: []string{"needle"}})
	first := "1 0 false false \"needle\" 0-6\n"
	last := fmt.Sprintf("%d 500008 false false \"needle\" 0-6\n", bytes.Count(text, []byte{'\n'}))
	for want, damaged := range map[string][]byte{first + last: flipped(file, 4*len(file)), first: file[:len(file)/2]} {
		if got, err := search(s.Search, bytes.NewReader(damaged)); !errors.Is(err, mdz.ErrCorrupt) || string(got) != want {
			t.Errorf("got %q, %v", got, err)
		}
	}
}

func TestASearchCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	s := newSearcher(t, mdz.Query{Patterns: []string{""}})
	summary, err := s.Search(ctx, bytes.NewReader(compress(t, book())), func(*mdz.Line) error {
		cancel()
		return nil
	})
	if all := int64(bytes.Count(book(), []byte("\n"))); !errors.Is(err, context.Canceled) || summary.Selected > all/5 {
		t.Errorf("got %d of %d lines, %v", summary.Selected, all, err)
	}
}
