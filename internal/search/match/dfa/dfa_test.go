package dfa

import (
	"bytes"
	"regexp"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/search/match/dialect"
	"github.com/mdz/mdz/internal/testkit"
)

func engines(t *testing.T, expression string) (*Finder, *Spanner) {
	t.Helper()
	tree, err := dialect.Parse(expression, dialect.Options{})
	testkit.Check(t, err)
	end := LineEnd{Byte: '\n'}
	forward := Compile(tree, end)
	return NewFinder(forward), NewSpanner(forward, Compile(dialect.Reversed(tree), end))
}

func spans(s *Spanner, line []byte) (all [][]int) {
	region := s.Mark(line, 0, len(line))
	for start, end := region.Next(0); start >= 0; start, end = region.Next(end) {
		all = append(all, []int{start, end})
	}
	return all
}

func TestAnswersSurviveAFullTable(t *testing.T) {
	if testing.Short() {
		t.Skip("filling a table takes a while")
	}
	const expression = "[a-h][a-p]{18}[q-z]|[q-z][a-p]{18}[a-h]"
	finder, spanner := engines(t, expression)
	peer := regexp.MustCompile(expression)
	var text []byte
	var want []int
	for line := range slices.Chunk(testkit.Noise(1, 160_000), 100) {
		for i := range line {
			line[i] = 'a' + line[i]%16
		}
		line = slices.Concat([]byte("z"), line, []byte("z"))
		matches := peer.FindAllIndex(line, -1)
		if got := spans(spanner, line); !slices.EqualFunc(got, matches, slices.Equal) {
			t.Fatalf("%s: got %v, want %v", line, got, matches)
		}
		if matches != nil {
			want = append(want, len(text))
		}
		text = append(append(text, line...), '\n')
	}
	got := finder.Lines(nil, text, 0)
	for i, at := range got {
		got[i] = bytes.LastIndexByte(text[:at], '\n') + 1
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %d lines, want %d", len(got), len(want))
	}
	for _, table := range []*table{finder.table, spanner.starts} {
		if table.clearings < 2 || table.bytes() > maxTableBytes+1<<10 {
			t.Errorf("a table was cleared %d times, and holds %d bytes", table.clearings, table.bytes())
		}
	}
}

// Without checkpoints this would take twenty billion steps.
func TestManyMatchesThatMightGoOnAreFoundInOnePass(t *testing.T) {
	const count = 10_000
	_, spanner := engines(t, "a(?:.*b)?")
	line := bytes.Repeat(append([]byte("a"), bytes.Repeat([]byte(" "), 399)...), count)
	if got := len(spans(spanner, line)); got != count {
		t.Errorf("got %d matches", got)
	}
}

func TestAKeyGivesItsThreadsBack(t *testing.T) {
	for _, threads := range [][]uint32{nil, {0}, {0, 1, 2}, {3, 6, 9, 10, 500, 1 << 20}} {
		if last, got := parseKey(string(appendKey(nil, wordSide, threads)), nil); last != wordSide || !slices.Equal(got, threads) {
			t.Errorf("%v: got %v after side %d", threads, got, last)
		}
	}
}

func TestTheFirstByteBeyondASCIIIsFound(t *testing.T) {
	for want := range 100 {
		text := bytes.Repeat([]byte("a"), 99)
		copy(text[want:], "é")
		if got := skipASCII(text, 0); got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}
