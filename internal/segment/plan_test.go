package segment_test

import (
	"bytes"
	"fmt"
	"strings"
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
		wish     segment.Wish
		want     string
	}{
		{"..m. ....", segment.Wish{}, "..#....."},
		{"..m. ....", segment.Wish{Before: 2, After: 3}, ".####..."},
		{".... m...", segment.Wish{Before: 3}, "..###..."},
		{"...> ...>", segment.Wish{}, "...##..."},
		{".0.. .0..", segment.Wish{FirstNUL: true}, ".#......"},
		{".0.0 .0..", segment.Wish{FirstNUL: true, From: groupBytes + 100}, ".#.#...."},
		{".s.s ....", segment.Wish{From: groupBytes + 100}, ".#......"},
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
			testkit.Check(t, encoder.Encode(text, func(p *segment.Packed) error { return w.WriteIndexed(&p.Head, p.Blocks, p.Index) }))
		}
		testkit.Check(t, w.Close())

		sections, err := container.NewReader(container.FileSource(bytes.NewReader(file.Bytes())))
		testkit.Check(t, err)
		entries, err := sections.Index(int64(file.Len()))
		testkit.Check(t, err)
		test.wish.Query = index.NewQuery(&literal.Needs{Any: []literal.Need{{{literal.Literal(starts['m'])}}}})
		plan := segment.NewPlan(sections, entries, test.wish)
		got := bytes.Repeat([]byte("."), len(test.want))
		for i := range int64(len(got)) {
			if plan.Touches(i*groupBytes, (i+1)*groupBytes) {
				got[i] = '#'
			}
		}
		if string(got) != test.want || plan.NotUTF8 != strings.Contains(test.segments, "s") {
			t.Errorf("%s with %+v: got %s, want %s; not UTF-8: %t", test.segments, test.wish, got, test.want, plan.NotUTF8)
		}
	}
}

func TestWithNoPlanMuchIsLeft(t *testing.T) {
	var plan *segment.Plan
	heads := testkit.Segments(t, testkit.Layout{Code: "D235"}.Pack(t, testkit.Prose(1, 2000)))
	if plan.LeavesLittle(&heads[0]) || !plan.Wants(&heads[0], 0) {
		t.Error("a nil plan leaves a block out, or spares the sieve")
	}
}
