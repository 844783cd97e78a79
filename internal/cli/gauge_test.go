package cli

import (
	"strings"
	"testing"
	"time"
)

func TestTheBarShowsShareSpeedAndTimeLeft(t *testing.T) {
	got := gauge{name: "book.txt", done: 25e6, total: 100e6, elapsed: 30 * time.Second}.line(62)
	if want := "book.txt 25% [=====               ]    0.8 MB/s   1:30 left   "; got != want {
		t.Errorf("got %q", got)
	}
}

func TestTheBarFillsExactlyOneLine(t *testing.T) {
	for _, name := range []string{"a", strings.Repeat("long", 60) + ".txt", strings.Repeat("日本語", 30), strings.Repeat("e\u0301", 90)} {
		for _, columns := range []int{0, 1, 12, 13, 40, 61, 62, 79, 80, 200} {
			for _, total := range []int64{-1, 0, 1000} {
				line := gauge{name: name, done: 2000, total: total, elapsed: time.Second}.line(columns)
				wide := strings.Count(line, "日") + strings.Count(line, "本") + strings.Count(line, "語")
				if got := len([]rune(line)) + wide - strings.Count(line, "\u0301"); got != columns || strings.Contains(line, "100%") {
					t.Fatalf("%d columns: got %d in %q", columns, got, line)
				}
			}
		}
	}
}
