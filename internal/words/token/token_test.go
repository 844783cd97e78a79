package token_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/internal/words/token"
)

// split shows each token after its spacing: + for both ends, - for neither, < for a head and > for a tail.
func split(rules token.Rules, text string) (shown []string) {
	tokens := token.NewSplitter(new(arena.Arena), rules).Split([]byte(text))
	for i, start := range tokens.Starts {
		shown = append(shown, string("-><+"[tokens.Flags(i)/kernel.EndsSpaced])+string(tokens.Text[start:tokens.Ends[i]]))
	}
	return shown
}

func TestPieces(t *testing.T) {
	for text, want := range map[string]string{
		"read_page getValue __init":                    "+read|>_page|+get|>Value|+__init",
		"sda12 12ms i2c A__B_":                         "+sda|>12|<12|+ms|+i|-2|+c|+A|>__B|>_",
		"0x1fL deadb33f x_a1b2c3d4":                    "+0x1fL|+deadb33f|+x|>_a1b2c3d4",
		`a\nb \\n \u0414\u0430 \u65e5\u672c\u2014\u12`: `+a|-\n|+b|- \\|+n|+\u0414\u0430|- |-\u65e5|-\u672c|-\u2014\|+u|>12`,
	} {
		for shift := range 70 {
			got := split(token.Rules{Pieces: true}, strings.Repeat("x", shift)+"字"+text)
			if got := strings.Join(got[1+min(shift, 1):], "|"); got != want {
				t.Fatalf("%q at %d: got %q, want %q", text, shift, got, want)
			}
		}
	}
}

func TestSplit(t *testing.T) {
	long := strings.Repeat("я", 200)
	for text, want := range map[string]string{
		"one two":          "+one|+two",
		" a  b, c_1 ":      "- |+a|-  |+b|-, |+c_1|- ",
		"“Да” e\u0301":     "-“|+Да|-” |+e\u0301",
		"日本のx y。":          "-日|-本|-の|+x|+y|-。",
		"caf\xe9 \xe0\r\n": "+caf\xe9|+\xe0|-\r\n",
		"a " + long + " b": "+a|- |-" + long[:254] + "|-" + long[254:] + "|- |+b",
	} {
		// Every alignment, since the masks are 64 bytes wide.
		for shift := range 70 {
			got := split(token.Rules{}, strings.Repeat("x", shift)+"字"+text)
			if got := strings.Join(got[1+min(shift, 1):], "|"); got != want {
				t.Fatalf("%q at %d: got %q, want %q", text, shift, got, want)
			}
		}
	}
}

func TestNumbersDoNotDependOnThreadsOrTheHash(t *testing.T) {
	blocks := method.Pieces(testkit.Mixed(1, 200_000), 4096)
	var want []uint32
	for _, threads := range []int{1, 1, 2, 7} {
		_, symbols, ok := token.Job{Arena: new(arena.Arena), Threads: threads, Limits: token.Limits{Tokens: 1 << 20, LongBytes: 1 << 20}}.Run(blocks)
		if got := slices.Concat(symbols...); want == nil {
			want = got
		} else if !ok || !slices.Equal(got, want) {
			t.Fatalf("%d threads number the tokens differently", threads)
		}
	}
}

// Words can be built to collide in any one table, but they scatter in the next.
func TestCollidingWordsScatterInAnotherTable(t *testing.T) {
	const places = 1024
	place := func(table *token.Table, n uint64) uint32 { return table.Hash(n, 8<<56) % places }
	first, second := token.NewTable(new(arena.Arena), 0), token.NewTable(new(arena.Arena), 0)
	taken := map[uint32]bool{}
	for n, found := uint64(0), 0; found < 500; n++ {
		if place(first, n) == 0 {
			taken[place(second, n)], found = true, found+1
		}
	}
	if len(taken) < 250 {
		t.Errorf("500 colliding words share %d places in another table", len(taken))
	}
}

func TestCutPrefersLineEndsThenSpacesThenCharacters(t *testing.T) {
	for text, want := range map[string]string{"abcde\nf ghij": "[6 6]", "ab\ncd efghij": "[6 6]", "aяяяяя": "[7 4]", "short": "[5]"} {
		var sizes []int
		for _, piece := range method.Pieces([]byte(text), 8) {
			sizes = append(sizes, len(piece))
		}
		if fmt.Sprint(sizes) != want {
			t.Errorf("%q: got %v, want %s", text, sizes, want)
		}
	}
}

func BenchmarkNumbering(b *testing.B) {
	for name, pieces := range map[string]bool{"words": false, "pieces": true} {
		b.Run(name, func(b *testing.B) {
			text := testkit.Source(1, 4<<20)
			job := token.Job{Arena: new(arena.Arena), Threads: 1, Limits: token.Limits{Tokens: 1 << 20, LongBytes: 1 << 20}, Rules: token.Rules{Pieces: pieces}}
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				job.Arena.Reset()
				job.Run(method.Pieces(text, 64<<10))
			}
		})
	}
}
