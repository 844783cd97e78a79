package set

import (
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

// Two letters make texts of every length overlap, and start one another.
func TestTheLeftmostAndLongestTextIsFound(t *testing.T) {
	r := testkit.Random(1)
	for range 200 {
		line := make([]byte, 80)
		for i := range line {
			line[i] = "ab"[r.IntN(2)]
		}
		texts := make([]string, 1+r.IntN(6))
		for i := range texts {
			at := r.IntN(len(line))
			texts[i] = string(line[at:min(len(line), at+1+r.IntN(30))]) + "a"[:r.IntN(2)]
		}
		s := New(texts, Anywhere)
		wantStart, wantEnd := -1, -1
		for from := len(line) - 1; from >= 0; from-- {
			for _, text := range texts {
				if strings.HasPrefix(string(line[from:]), text) && (from != wantStart || from+len(text) > wantEnd) {
					wantStart, wantEnd = from, from+len(text)
				}
			}
			if start, end := s.Next(line, from); start != wantStart || end != wantEnd {
				t.Fatalf("%q in %s from %d: got %d to %d, want %d to %d", texts, line, from, start, end, wantStart, wantEnd)
			}
		}
	}
}

func TestBounds(t *testing.T) {
	texts := []string{"ab", "ab c", "\xa9"}
	for _, c := range []struct {
		bound      Bound
		line, want string
	}{
		{Anywhere, "xab cd", "ab c"},
		{Anywhere, "é", ""},
		{Anywhere, "e\xa9", "\xa9"},
		{WholeWords, "éab ab cd", "ab"},
		{WholeWords, "abé", ""},
		{WholeLines, "ab c", "ab c"},
		{WholeLines, "ab ", ""},
	} {
		start, end := New(texts, c.bound).Next([]byte(c.line), 0)
		if got := c.line[max(start, 0):max(end, 0)]; got != c.want {
			t.Errorf("bound %d in %q: got %q, want %q", c.bound, c.line, got, c.want)
		}
	}
}
