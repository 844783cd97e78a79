package code_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/code"
)

var names = []string{"D1", "D12", "D2", "D235", "D24+", "D3", "D2.3.11", "Fib2", "Fib3", "Fib5"}

func ExampleCode_Word() {
	d235, _ := code.Parse("D235")
	for rank := range uint64(12) {
		word, _ := d235.Word(rank)
		fmt.Print(word, " ")
	}
	// Output: 110 0110 1110 00110 01110 10110 000110 001110 010110 100110 101110 111110
}

func TestNames(t *testing.T) {
	for name, want := range map[string]string{
		"d235": "D235", "FIB3": "Fib3", "D24+": "D24+", "D234+": "D2+", "D2.3.5": "D235", "D2.3.11": "D2.3.11", "D11.": "D11.", "D9.10+": "D9+",
	} {
		if got := testkit.Code(t, name).String(); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
	for _, name := range []string{"", "D", "D+", "D0", "D22", "D32", "D2..3", "D.2", "D2.49", "D2++", "Fib", "Fib1", "Fib03", "Fib+3", "Fib49", "X2", " D2"} {
		if _, err := code.Parse(name); !errors.Is(err, code.ErrName) || !strings.Contains(err.Error(), "D235") {
			t.Errorf("%q: got %v", name, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range names {
		f.Add(name, uint64(12345))
	}
	f.Fuzz(func(t *testing.T, name string, rank uint64) {
		c, err := code.Parse(name)
		if err != nil {
			return
		}
		if testkit.Code(t, c.String()) != c {
			t.Fatalf("%q prints as %s, which is another code", name, c)
		}
		if word, err := c.Word(rank); err == nil {
			if got, err := c.Rank(word); got != rank || err != nil {
				t.Fatalf("%s: rank %d is %s, which is rank %d (%v)", c, rank, word, got, err)
			}
		}
	})
}

func TestThePapersDensityTable(t *testing.T) {
	for row := range strings.Lines(`Fib2 1.618 1 2 4 7 12 20 33 986
D1 1.755 1 2 3 5 9 16 28 1432
D12 1.618 1 3 5 7 10 16 27 799
D13 1.674 1 2 4 7 11 18 30 1106
Fib3 1.839 0 1 2 4 8 15 28 2031
D2 1.867 0 1 2 4 7 13 24 1906
D23 1.785 0 1 3 6 11 19 33 1874
D24 1.823 0 1 2 5 9 17 30 1998
D25 1.844 0 1 2 4 8 15 28 1999
D234 1.731 0 1 3 7 13 23 39 1721
D235 1.755 0 1 3 6 12 21 37 1833
D245 1.796 0 1 2 5 10 19 34 2019
D246 1.809 0 1 2 5 9 18 32 2032
Fib4 1.928 0 0 1 2 4 8 16 1606
D3 1.933 0 0 1 2 4 8 15 1510
`) {
		c := testkit.Code(t, strings.Fields(row)[0])
		got, total := fmt.Sprintf("%s %.3f", c, c.Growth()), uint64(0)
		for n, count := range c.Counts() {
			if total += count; n >= 2 && n <= 8 || n == 15 {
				got += fmt.Sprint(" ", total)
			}
		}
		if got+"\n" != row {
			t.Errorf("got %s, want %s", got, row)
		}
	}
}

func words(t *testing.T, c code.Code, maxBits int) (list []string) {
	t.Helper()
	for {
		word, err := c.Word(uint64(len(list)))
		if testkit.Check(t, err); len(word) > maxBits {
			return list
		}
		list = append(list, word)
	}
}

func TestThePapersSampleCodewords(t *testing.T) {
	for name, sample := range map[string]string{
		"Fib3": "111 0111 00111 10111 000111 010111 100111 110111 0000111 0010111 0100111 1000111 1010111 0110111 1100111",
		"D2":   "110 0110 00110 10110 000110 010110 100110 0000110 0010110 0100110 1000110 1010110 1110110",
		"D12":  "10 010 110 0010 0110 00010 00110 000010 000110 111010 0000010 0000110 0111010 1110010 1110110 1111010",
	} {
		got, want := words(t, testkit.Code(t, name), 7), strings.Fields(sample)
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestRanksListEveryCodewordInOrderAndNoneIsAPrefix(t *testing.T) {
	for _, name := range names {
		c := testkit.Code(t, name)
		var want []string
		for n := 2; n < 1<<13; n++ {
			if word := fmt.Sprintf("%b", n)[1:]; c.Check(word) == nil {
				want = append(want, word)
			}
		}
		if !slices.Equal(words(t, c, 12), want) {
			t.Errorf("%s: the ranks do not follow length and then order", name)
		}
		slices.Sort(want)
		for i := 1; i < len(want); i++ {
			if strings.HasPrefix(want[i], want[i-1]) {
				t.Errorf("%s: %s starts with %s", name, want[i], want[i-1])
			}
		}
	}
}

func TestCodesAreComplete(t *testing.T) {
	for _, name := range names {
		c, sum := testkit.Code(t, name), 0.0
		for n, count := range c.Counts() {
			sum += math.Ldexp(float64(count), -n)
		}
		if math.Abs(c.Kraft(code.MaxBits)-sum) > 1e-12 || math.Abs(c.Kraft(3000)-1) > 1e-9 {
			t.Errorf("%s: the Kraft sum is %g by counts, and %g tending to %g", name, sum, c.Kraft(code.MaxBits), c.Kraft(3000))
		}
	}
}

func TestDecodingIsBackInStepWithinOneCodeword(t *testing.T) {
	r := testkit.Random(1)
	for _, name := range names[:7] {
		c := testkit.Code(t, name)
		list := words(t, c, 14)
		for range 300 {
			noise, first, later := fmt.Sprintf("%b", r.Uint32()>>r.IntN(32)), list[r.IntN(len(list))], list[r.IntN(len(list))]
			last := ""
			for word, rest, ok := c.Cut(noise + first + later + later); ok; word, rest, ok = c.Cut(rest) {
				last = word
			}
			// The noise may swallow the first codeword and, through it, the start of the second.
			if last != later {
				t.Fatalf("%s: after %s %s, got %s for %s", name, noise, first, last, later)
			}
		}
	}
}

func TestRangeErrors(t *testing.T) {
	if _, err := testkit.Code(t, "D1+").Word(5000); !errors.Is(err, code.ErrRange) {
		t.Errorf("got %v", err)
	}
	d2 := testkit.Code(t, "D2")
	for word, want := range map[string]error{"": code.ErrCodeword, "11": code.ErrCodeword, "1100": code.ErrCodeword, "x110": code.ErrCodeword,
		strings.Repeat("0", 70) + "110": code.ErrRange} {
		if _, err := d2.Rank(word); !errors.Is(err, want) {
			t.Errorf("%q: got %v", word, err)
		}
	}
}
