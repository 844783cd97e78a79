package plan

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/index"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

func TestAPlanWantsMatchesWithTheirContextAndWhatNoIndexCanJudge(t *testing.T) {
	// Each letter stands for a group of two lines: a match, a NUL, a stray byte, a last line that goes on, or none of these.
	const groupBytes = 200
	starts := map[rune]string{'m': "haystack_needle", '0': "\x00", 's': "\xe9"}
	for _, test := range []struct {
		segments string
		needs    Needs
		want     string
	}{
		{"..m. ....", Needs{}, "..#....."},
		{"..m. ....", Needs{Before: 2, After: 3}, ".####..."},
		{".... m...", Needs{Before: 3}, "..###..."},
		{"...> ...>", Needs{}, "...##..."},
		{".0.. .0..", Needs{FirstNUL: true}, ".#......"},
		{".0.0 .0..", Needs{FirstNUL: true, From: groupBytes + 100}, ".#.#...."},
		{".s.s ....", Needs{From: groupBytes + 100}, ".#......"},
		{".s.s ..m.", Needs{AllStrays: true}, ".#.#..#."},
	} {
		indexer := new(segment.Indexer)
		indexer.GroupBytes = groupBytes
		encoder := segment.Encoder{Level: 1, Threads: 1, BlockBytes: groupBytes, Indexer: indexer}
		var file bytes.Buffer
		w := container.NewWriter(&file, 0)
		for groups := range strings.FieldsSeq(test.segments) {
			var text []byte
			for _, group := range groups {
				text = fmt.Appendf(text, "%-99s\n%99s\n", starts[group], "")
				if group == '>' {
					text[len(text)-1] = '>'
				}
			}
			testkit.Check(t, encoder.Encode(text, func(p *segment.Packed) error { return w.WriteIndexed(&p.Head, p.Blocks, p.Index, p.Times) }))
		}
		testkit.Check(t, w.Close())

		opened, err := Open(bytes.NewReader(file.Bytes()), segment.NewLoader(segment.Options{Threads: 1}), math.MaxInt64)
		testkit.Check(t, err)
		opened.Segments, err = opened.Sections.Index(int64(file.Len()))
		testkit.Check(t, err)
		test.needs.Literals = &literal.Needs{Any: []literal.Need{{{literal.Literal(starts['m'])}}}, BeyondASCII: true}
		test.needs.Grams = index.NewQuery(test.needs.Literals)
		plan := New(t.Context(), opened, test.needs)
		got := bytes.Repeat([]byte("."), len(test.want))
		for i := range int64(len(got)) {
			if plan.Touches(i*groupBytes, (i+1)*groupBytes) {
				got[i] = '#'
			}
		}
		if string(got) != test.want || plan.NotUTF8() != (strings.Contains(test.segments, "s") && !test.needs.AllStrays) {
			t.Errorf("%s with %+v: got %s, want %s; not UTF-8: %t", test.segments, test.needs, got, test.want, plan.NotUTF8())
		}
	}
}

// A farFile notes what it is told in advance.
type farFile struct {
	*bytes.Reader
	mu   sync.Mutex
	told []textRun
}

func (f *farFile) Prefetch(_ context.Context, offset, length int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.told = append(f.told, textRun{offset, offset + length})
}

// An idler reads no block.
type idler struct{}

func (idler) Lose(e segment.Excerpt) error { return e.Loss.Cause }

func (idler) Visit(u *Segment) error {
	u.Release()
	return nil
}

func TestTheSourceIsToldOfTheBlocksThatAreLeft(t *testing.T) {
	layout := testkit.Layout{Code: "D235", BlockBytes: 500}
	prose := append(testkit.Prose(1, 9000), '\n')
	packed := slices.Concat(layout.Pack(t, prose), layout.Pack(t, append(prose, "zyzzyva\n"...)))
	far := &farFile{Reader: bytes.NewReader(packed)}
	file, err := Open(far, segment.NewLoader(segment.Options{Threads: 1}), math.MaxInt64)
	testkit.Check(t, err)
	needs := Needs{Literals: &literal.Needs{Any: []literal.Need{{{literal.Literal("zyzzyva")}}}}}
	testkit.Check(t, New(t.Context(), file, needs).Run(t.Context(), idler{}))
	for i, head := range testkit.Segments(t, packed) {
		if told := slices.Contains(far.told, textRun{head.BlocksOffset, head.End()}); told != (i == 1) {
			t.Errorf("told of the blocks of segment %d: %t", i, told)
		}
	}
}
