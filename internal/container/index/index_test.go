package index_test

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/mdz/mdz/internal/container/index"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/testkit"
)

func build(b *index.Builder, text []byte, blockBytes, threads int) []byte {
	var sizes []int
	for _, block := range method.Pieces(text, blockBytes) {
		sizes = append(sizes, len(block))
	}
	return b.Build(text, sizes, 7, threads)
}

func open(t testing.TB, stored []byte) *index.Index {
	t.Helper()
	x, err := index.Open(bytes.NewReader(stored), int64(len(stored)))
	testkit.Check(t, err)
	return x
}

func queryFor(l literal.Literal, folded bool) *index.Query {
	return index.NewQuery(&literal.Needs{Any: []literal.Need{{{l}}}, Folded: folded})
}

func query(text string) *index.Query { return queryFor(literal.Literal(text), false) }

func groupAt(x *index.Index, offset int) (group int) {
	for rest := int64(offset); rest >= x.Groups[group].Bytes; group++ {
		rest -= x.Groups[group].Bytes
	}
	return group
}

func count(set index.GroupSet) int { return strings.Count(fmt.Sprintf("%b", set), "1") }

func anyCase(r *rand.Rand, c rune) rune {
	for range r.IntN(4) {
		c = unicode.SimpleFold(c)
	}
	return c
}

// oddText has every letter that has another case, among plain ones, stray bytes and NULs.
func oddText(r *rand.Rand, size int) (text []byte) {
	for len(text) < size {
		switch cased := unicode.CaseRanges[r.IntN(len(unicode.CaseRanges))]; r.IntN(40) {
		case 0:
			text = append(text, "\n\x00 \xff\xd0\xe2\x84"[r.IntN(7)])
		case 1, 2:
			text = literal.Encode(text, rune(cased.Lo+r.Uint32N(cased.Hi-cased.Lo+1)))
		default:
			text = literal.Encode(text, anyCase(r, []rune("ksσθвтß1.a")[r.IntN(10)]))
		}
	}
	return text
}

// requests returns a log whose lines each have an id, an address and a time of their own.
func requests(size int) (text []byte) {
	r := testkit.Random(1)
	for i := 0; len(text) < size; i++ {
		text = fmt.Appendf(text, "2026-03-12T%02d:%02d:%02d.%03dZ INFO request %016x from 10.%d.%d.%d was served by the cache of the frontend in the usual way in %d ms\n",
			i/7200, i/120%60, i/2%60, r.IntN(1000), r.Uint64(), r.IntN(256), r.IntN(256), r.IntN(256), r.IntN(900))
	}
	return text
}

func TestNoPartOfTheTextIsRuledOut(t *testing.T) {
	r := testkit.Random(1)
	for name, text := range map[string][]byte{
		"prose": testkit.Prose(1, 100_000), "scripts": testkit.Mixed(2, 100_000), "log": requests(300_000),
		"odd": oddText(r, 100_000), "noise": testkit.Noise(3, 100_000), "kelvins": bytes.Repeat([]byte("KKſK1K"), 5000),
	} {
		// The first has many roomy filters, and the second a few crowded ones.
		for _, b := range []*index.Builder{{GroupBytes: 20_000}, {}} {
			x := open(t, build(b, text, 3000, 2))
			runes := literal.AppendRunes(nil, text)
			offset := 0
			for i, c := range runes {
				// Grams at the edges of the builder's chunks are the likeliest to be lost.
				if nearEdge := (offset+100)%8164 < 140; nearEdge || i%97 == 0 {
					l := slices.Clone(runes[i:min(i+6+r.IntN(12), len(runes))])
					if end := slices.Index(l, '\n'); end >= 0 {
						l = l[:end]
					}
					folded := r.IntN(2) == 0
					for j := range l {
						if folded {
							l[j] = anyCase(r, l[j])
						}
					}
					if q := queryFor(l, folded); q != nil && !q.NewFinder().Find(x).Has(groupAt(x, offset)) {
						t.Fatalf("%s: %q at %d is ruled out (folded: %t)", name, string(l), offset, folded)
					}
				}
				offset += len(literal.Encode(nil, c))
			}
		}
	}
}

func TestRareThingsRuleOutMostGroups(t *testing.T) {
	const rare = "kmalloc_node_track Достопримечательность Οδυσσεύςκαιθεά 東京都千代田区 blk_-1608999687919862906 " +
		"f81d4fae-7dec-11d0-a765-00a0c91e6bf6 192.168.201.77 1999-12-31T23:59:58 out of zip ink now\n"
	prose := testkit.Prose(1, 160_000)
	middle := 80_000 + bytes.IndexByte(prose[80_000:], '\n') + 1
	x := open(t, build(&index.Builder{GroupBytes: 5000}, slices.Concat(prose[:middle], []byte(rare), prose[middle:]), 1000, 1))
	for _, part := range []string{
		"alloc_node_tr", "KMALLOC_NODE", "ДОСТОПРИМЕЧАТ", "ΟΔΥΣΣΕΎΣΚΑΙΘΕΆ", "京都千代田", "1608999687919862906",
		"7dec-11d0-a765", "192.168.201.77", "12-31T23:59:58",
	} {
		found := queryFor(literal.Literal(part), true).NewFinder().Find(x)
		if !found.Has(groupAt(x, middle)) || count(found) > 3 {
			t.Errorf("%s: groups %b", part, found)
		}
	}
}

func TestIdsAndPhrasesInALogAreFoundWithinOnePercent(t *testing.T) {
	text := requests(4 << 20)
	stored := build(&index.Builder{}, text, 64<<10, 2)
	x := open(t, stored)
	r := testkit.Random(2)
	const tries = 200
	passed := 0
	for range tries {
		passed += count(query(fmt.Sprintf("%016x", r.Uint64())).NewFinder().Find(x))
	}
	if passed*20 > tries*len(x.Groups) {
		t.Errorf("%d groups passed in %d tries at %d", passed, tries, len(x.Groups))
	}
	if found := query("way by the usual in cache of way the").NewFinder().Find(x); found != 0 {
		t.Errorf("a phrase of the log's words passes groups %b", found)
	}
}

func TestIdsDoNotCrowdAddressesOut(t *testing.T) {
	r := testkit.Random(1)
	address := func() string { return fmt.Sprintf("%d.%d.%d.%d", r.IntN(256), r.IntN(256), r.IntN(256), r.IntN(256)) }
	var text []byte
	for len(text) < 9<<20 {
		client := address()
		for range 3 {
			text = fmt.Appendf(text, `{"trace":"%016x","client":"%s","path":"%300s"}`+"\n", r.Uint64(), client, "/")
		}
	}
	x := open(t, build(&index.Builder{}, text, 512<<10, 2))
	const tries = 300
	for name, absent := range map[string]func() string{"address": address, "id": func() string { return fmt.Sprintf("%016x", r.Uint64()) }} {
		passed := 0
		for range tries {
			if q := query(absent()); q != nil {
				passed += count(q.NewFinder().Find(x))
			}
		}
		if passed*50 > tries*len(x.Groups) {
			t.Errorf("%s: %d groups passed in %d tries at %d", name, passed, tries, len(x.Groups))
		}
	}
}

func TestTheSegmentsFilterRulesOutWhatEachGroupSeemsToHold(t *testing.T) {
	// Every group has all the name's shorter grams, and one is too binary to be indexed.
	pieces := bytes.Repeat([]byte("gser_di er_disa r_disab disable ser_dis _disabl\n"), 10_000)
	binary := slices.Concat([]byte("\n"), bytes.Repeat([]byte{0xff}, 300_000), []byte(" gser_disable\n"))
	text := slices.Concat(pieces, binary, pieces)
	x := open(t, build(&index.Builder{GroupBytes: 64 << 10}, text, 32<<10, 2))
	want := index.GroupSet(1) << groupAt(x, len(pieces)+len(binary)-1)
	if got := query("gser_disable").NewFinder().Find(x); got != want {
		t.Errorf("got groups %b, want %b", got, want)
	}
}

func TestALittleBinaryInATextIsIndexedToo(t *testing.T) {
	prose := testkit.Prose(1, 500_000)
	x := open(t, build(&index.Builder{}, slices.Concat(prose, testkit.Noise(1, 100_000), prose), 512<<10, 1))
	if got := query("an_absent_name_that_is_long_enough").NewFinder().Find(x); got != 0 {
		t.Errorf("groups %b pass", got)
	}
}

func TestAnIndexTakesAtMostOnePercent(t *testing.T) {
	const sectionBytes = 21
	for _, size := range []int{1, 32<<10 - 1, 32 << 10, 131_073, 1_400_000} {
		for _, text := range [][]byte{requests(size)[:size], fmt.Appendf(nil, "%x", testkit.Noise(1, size))[:size], testkit.Noise(1, size)} {
			stored := build(&index.Builder{}, text, 64<<10, 1)
			if (stored == nil) != (size < 32<<10) || stored != nil && len(stored)+sectionBytes > size/100 {
				t.Errorf("%d bytes of index for %d of text", len(stored), size)
			}
		}
	}
	// This many groups have a filter of the whole segment too.
	text := requests(9 << 20)
	if stored := build(&index.Builder{}, text, 512<<10, 2); len(stored)+sectionBytes > len(text)/100 {
		t.Errorf("%d bytes of index for %d of text", len(stored), len(text))
	}
}

func TestTheBytesDependOnTheTextAlone(t *testing.T) {
	text := slices.Concat(testkit.Mixed(1, 200_000), requests(200_000))
	used := &index.Builder{GroupBytes: 30_000}
	build(used, testkit.Noise(1, 500_000), 1000, 3)
	testkit.Same(t, "a used builder on three threads", build(used, text, 1000, 3), build(&index.Builder{GroupBytes: 30_000}, text, 1000, 1))
}

func TestGroupsAreWholeLinesAndTellWhatTheyHold(t *testing.T) {
	line := strings.Repeat("é", 60) + "\n"
	text := "\xff" + line + "\x00" + line + line + line[:100]
	x := open(t, build(&index.Builder{GroupBytes: 50}, []byte(text), 25, 1))
	var got []string
	for _, g := range x.Groups {
		got = append(got, fmt.Sprint(g.Bytes, g.Newlines, g.Open, g.HasNUL, g.NotUTF8))
	}
	want := []string{"122 1 false false true", "122 1 false true false", "121 1 false false false", "100 0 true false false"}
	if !slices.Equal(got, want) || !x.MayBeUTF16 || x.TextSum != 7 {
		t.Errorf("got %q, UTF-16 %t, checksum %d", got, x.MayBeUTF16, x.TextSum)
	}
}

func TestChoicesAndNeedsCombine(t *testing.T) {
	x := open(t, build(&index.Builder{GroupBytes: 1}, []byte(strings.Repeat(" ", 2000)+"\nalphabetical bravissimo\nbravissimo charlestown\ncharlestown\n"), 26, 1))
	a, b, c, short := literal.Literal("alphabetical"), literal.Literal("bravissimo"), literal.Literal("charlestown"), literal.Literal("abc")
	for _, test := range []struct {
		any  []literal.Need
		want index.GroupSet
	}{
		{[]literal.Need{{{b}}}, 0b0110},
		{[]literal.Need{{{a, c}}}, 0b1110},
		{[]literal.Need{{{b}, {c}}}, 0b0100},
		{[]literal.Need{{{a}, {c}}}, 0},
		{[]literal.Need{{{a}}, {{b}, {c}}}, 0b0110},
		{[]literal.Need{{{a}, {c, short}}}, 0b0010},
	} {
		if got := index.NewQuery(&literal.Needs{Any: test.any}).NewFinder().Find(x); got&0b1110 != test.want {
			t.Errorf("%c: got %04b, want %04b", test.any, got, test.want)
		}
	}
	for _, useless := range []*literal.Needs{
		nil, {}, {Any: []literal.Need{{{a}}, {{short}}}}, {Any: []literal.Need{{{a}}}, Near: func([]byte) bool { return true }},
	} {
		if index.NewQuery(useless) != nil {
			t.Errorf("a query for %v", useless)
		}
	}
}

func TestDamageIsFoundAndRulesNothingOut(t *testing.T) {
	text := requests(300_000)
	stored := build(&index.Builder{}, text, 64<<10, 1)
	present := query(string(text[:60])).NewFinder()
	for at := range stored {
		damaged := bytes.Clone(stored)
		damaged[at] = max(damaged[at], 1) - 1 ^ 0x80
		x, err := index.Open(bytes.NewReader(damaged), int64(len(damaged)))
		if err == nil && (!present.Find(x).Has(0) || !errors.Is(x.CheckPages(), index.ErrDamaged)) {
			t.Fatalf("damage at %d hides a line or goes unseen", at)
		}
		if _, err := index.Open(bytes.NewReader(stored[:at]), int64(at)); err == nil {
			t.Fatalf("an index cut at %d opens", at)
		}
	}
}

// FuzzOpen mends the header's checksum, so that changes reach the parser.
func FuzzOpen(f *testing.F) {
	f.Add(build(&index.Builder{GroupBytes: 200}, requests(500), 150, 1))
	f.Add(build(&index.Builder{}, requests(140_000), 64<<10, 1))
	finder := query("request 0123456789abcdef from 10.20.30.40 was served").NewFinder()
	f.Fuzz(func(t *testing.T, stored []byte) {
		if len(stored) > 2 && len(stored) >= 16+29*int(stored[2]) {
			end := 12 + 29*int(stored[2])
			sum := crc32.Checksum(stored[:end], crc32.MakeTable(crc32.Castagnoli))
			stored = slices.Concat(stored[:end], []byte{byte(sum), byte(sum >> 8), byte(sum >> 16), byte(sum >> 24)}, stored[end+4:])
		}
		x, err := index.Open(bytes.NewReader(stored), int64(len(stored)))
		if err == nil && finder.Find(x)>>len(x.Groups) != 0 {
			t.Error("a group that does not exist passes")
		}
	})
}

func BenchmarkBuild(b *testing.B) {
	const size = 8 << 20
	for name, text := range map[string][]byte{
		"prose": testkit.Prose(1, size), "cyrillic": testkit.Cyrillic.Prose(1, size), "log": requests(size),
	} {
		b.Run(name, func(b *testing.B) {
			var builder index.Builder
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				build(&builder, text, 64<<10, 1)
			}
		})
	}
}

func BenchmarkFind(b *testing.B) {
	stored := build(&index.Builder{}, requests(32<<20), 64<<10, 2)
	finder := query("0123456789abcdef").NewFinder()
	for b.Loop() {
		finder.Find(open(b, stored))
	}
}
