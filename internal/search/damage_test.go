package search

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/testkit"
)

func numberedLines(from, to int) (text []byte) {
	for i := from; i < to; i++ {
		text = fmt.Appendf(text, "line %d says %s\n", i, [...]string{"hit", "miss", "nothing at all"}[i%3])
	}
	return text
}

// damagedSearch returns the selected lines with their numbers, and the damage.
func damagedSearch(t *testing.T, q Query, r io.Reader) (lines []string, damage error) {
	t.Helper()
	s := New(t.Context(), q, func(l *Line) error {
		if !l.Context {
			lines = append(lines, fmt.Sprintf("%d:%s", l.Number, l.Text))
		}
		return nil
	})
	_, err := s.Finish(packed(r)(s))
	if !errors.Is(err, container.ErrCorrupt) {
		t.Fatalf("got %v, want damage", err)
	}
	return lines, err
}

func TestEveryWholeLineOutsideTheDamageIsFoundUnderItsNumber(t *testing.T) {
	text := numberedLines(1, 900)
	// With blocks of 16 bytes most lines cross one.
	for _, blockBytes := range []int{16, 300} {
		file := testkit.Layout{Code: "D235", BlockBytes: blockBytes, SegmentBytes: 6000}.Pack(t, text)
		head := testkit.Segments(t, file)[1]
		isLost := make([]bool, len(text)+1)
		for _, block := range []container.Block{head.Blocks[0], head.Blocks[5], head.Blocks[len(head.Blocks)-1]} {
			file[head.BlocksOffset+block.Offset] ^= 1
			for i := range block.Text.Bytes {
				isLost[head.Before.Bytes+block.Before.Bytes+i] = true
			}
		}
		var want []string
		at := 0
		for i, line := range slices.Collect(bytes.Lines(text)) {
			if bytes.Contains(line, []byte("hit")) && !slices.Contains(isLost[at:at+len(line)], true) {
				want = append(want, fmt.Sprintf("%d:%s", i+1, line[:len(line)-1]))
			}
			at += len(line)
		}
		for _, context := range []int{0, 2} {
			q := Query{Pattern: patternOf(t, match.Options{}, "hit"), Before: context, After: context}
			for _, r := range []io.Reader{bytes.NewReader(file), pipe(file)} {
				got, err := damagedSearch(t, q, r)
				if !slices.Equal(got, want) || !strings.Contains(err.Error(), "the first of 3 faults") || strings.Contains(err.Error(), "may be wrong") {
					t.Errorf("blocks of %d: got %d lines and %v, want %d", blockBytes, len(got), err, len(want))
				}
			}
		}
	}
}

func TestASearchGoesOnAfterATornMember(t *testing.T) {
	layout := testkit.Layout{Code: "D235", BlockBytes: 300}
	first, torn, last := layout.Pack(t, numberedLines(1, 100)), layout.Pack(t, numberedLines(100, 200)), layout.Pack(t, numberedLines(200, 300))
	q := Query{Pattern: patternOf(t, match.Options{}, "^line (99|201|299) ")}
	for cut := 3; cut < len(torn)-30; cut += 23 {
		file := slices.Concat(first, torn[:cut], last)
		for _, r := range []io.Reader{bytes.NewReader(file), pipe(file)} {
			got, err := damagedSearch(t, q, r)
			numbersAreRight := len(got) == 3 && strings.HasPrefix(got[2], "299:")
			if len(got) != 3 || !numbersAreRight && !strings.Contains(err.Error(), "may be wrong") {
				t.Errorf("cut at %d: got %q and %v", cut, got, err)
			}
		}
	}
}
