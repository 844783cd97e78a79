package segment_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// visits returns a log in which a few hundred long requests recur at random. With bursts, each has a new word and comes eight times.
func visits(size int, bursts bool) (text []byte) {
	r := testkit.Random(1)
	words := bytes.Fields(testkit.Prose(1, 20_000))
	for now := 0; len(text) < size; {
		at := 10 * r.IntN(1+r.IntN(300))
		request := bytes.Join(words[at:at+16], []byte("/"))
		times := 1
		if bursts {
			request = fmt.Appendf(request, "/%s%s", words[r.IntN(len(words))], words[r.IntN(len(words))])
			times = 8
		}
		for range times {
			now += r.IntN(900)
			text = fmt.Appendf(text, "%d GET %s\n", 1_700_000_000_000+int64(now), request)
		}
	}
	return text[:size]
}

func TestOneMoreByteCostsLittle(t *testing.T) {
	// The compressor changes its ways only at powers of two, and gradually past 16 MiB.
	most := map[int]int{1: 1 << 16, 6: 1 << 20, 9: 1 << 15}
	if testing.Short() {
		most = map[int]int{6: 1 << 15}
	}
	check := func(name string, text []byte, level, size int) {
		packed := func(n int) int { return len(testkit.Layout{Level: level}.Pack(t, text[:n])) }
		// A threshold may lie on either side of a round number.
		sizes := []int{packed(size - 1), packed(size), packed(size + 1)}
		if 100*sizes[1] > 105*sizes[0] || 100*sizes[2] > 105*sizes[1] {
			t.Errorf("%s at level %d: around %d bytes the sizes are %d", name, level, size, sizes)
		}
	}
	const size = 1<<20 + 1
	for name, text := range map[string][]byte{
		"prose": testkit.Prose(1, size), "source": testkit.Source(1, size), "log": testkit.Log(1, size), "visits": visits(size, false),
		"binary": bytes.ReplaceAll(testkit.Source(1, size), []byte("e"), []byte{1}),
	} {
		for level, most := range most {
			for size := 64; size <= most; size *= 2 {
				check(name, text, level, size)
			}
		}
	}
	if !testing.Short() {
		check("prose", testkit.Prose(1, size), 9, 1<<18)
		// Only long blocks find these repeats.
		check("far repeats", bytes.Repeat(testkit.Source(1, 400_000), 42), 6, 16<<20)
	}
}

func TestCopiesAreLeftOutOnlyWhereThatGains(t *testing.T) {
	const size = 2<<20 + 100_000
	plain, bursts := visits(size, false), visits(size, true)
	// The second segment follows the first's precedent, and the third must not.
	text := slices.Concat(plain, plain, bursts)
	file := testkit.Layout{SegmentBytes: size}.Pack(t, text)
	var blocks []int
	for _, s := range testkit.Segments(t, file) {
		if s.Method != segment.Words {
			t.Fatalf("a segment has method %d", s.Method)
		}
		blocks = append(blocks, len(s.Blocks))
	}
	// Blocks without copies are short.
	if len(blocks) != 3 || blocks[0] < 32 || blocks[1] < 32 || blocks[2] > 4 {
		t.Errorf("the segments have %d blocks", blocks)
	}
	r, err := mdz.NewReader(bytes.NewReader(file))
	testkit.Check(t, err)
	got, err := io.ReadAll(r)
	testkit.Check(t, err)
	testkit.Same(t, "text", got, text)
}
