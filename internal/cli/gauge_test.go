package cli

import (
	"strings"
	"testing"
)

func TestTheBarShowsShareAndTimeLeft(t *testing.T) {
	got := newGauge("book.txt", 100e6).line(25e6, 79)
	if !strings.HasPrefix(got, "book.txt 25% [=====               ] ") || !strings.HasSuffix(strings.TrimSpace(got), "s]") {
		t.Errorf("got %q", got)
	}
}

func TestTheBarFillsExactlyOneLine(t *testing.T) {
	for _, name := range []string{"a", strings.Repeat("long", 60) + ".txt", strings.Repeat("日本語", 30), strings.Repeat("e\u0301", 90)} {
		for _, columns := range []int{0, 1, 12, 13, 40, 61, 62, 79, 80, 200} {
			for _, total := range []int64{-1, 0, 1000} {
				line := newGauge(name, total).line(2000, columns)
				wide := strings.Count(line, "日") + strings.Count(line, "本") + strings.Count(line, "語")
				if got := len([]rune(line)) + wide - strings.Count(line, "\u0301"); got != columns || strings.Contains(line, "100%") {
					t.Fatalf("%d columns: got %d in %q", columns, got, line)
				}
			}
		}
	}
}
