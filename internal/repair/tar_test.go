package repair_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/testkit"
)

func TestInATarFileEveryByteAfterALossKeepsItsOffset(t *testing.T) {
	var files [][]byte
	for i := range 40 {
		files = append(files, testkit.Source(i, 700+37*i))
	}
	text := tarOf(t, files...)
	file := testkit.Layout{Code: "D2", BlockBytes: 3000, SegmentBytes: 25_000}.Pack(t, text)
	segments := testkit.Segments(t, file)
	for at := 0; at < int(segments[len(segments)-1].Offset)-300; at += 331 {
		for name, damaged := range map[string][]byte{
			"zeroed":      overwritten(file, at, make([]byte, 200)),
			"overwritten": overwritten(file, at, testkit.Noise(at, 200)),
			"dropped":     dropped(file, at, 200),
		} {
			what := fmt.Sprint(name, " at ", at)
			got, report, err := run(damaged)
			if err != nil || len(got) != len(text) || len(report.Gaps) == 0 {
				t.Fatalf("%s: got %d bytes of %d, %+v, %v", what, len(got), len(text), report, err)
			}
			for _, gap := range report.Gaps {
				copy(got[gap.Offset:][:gap.Length], text[gap.Offset:])
			}
			testkit.Same(t, what, got, text)
		}
	}
}

func TestAClaimedLossIsFilledOnlySoFar(t *testing.T) {
	text := tarOf(t, []byte("text"))
	first := framing{blockBytes: 1 << 20, segmentBytes: 1 << 20}.pack(t, text)
	s := testkit.Segments(t, first)[0]
	s.TextOffset = 1<<40 + 100
	file := bytes.Join([][]byte{first[:s.End()], s.Section(), first[s.BlocksOffset:s.End()]}, nil)
	got, _, err := run(file)
	if err != nil || len(got) != 2*len(text)+100 || !container.IsTarHeader(got[len(text)+100:]) {
		t.Errorf("got %d bytes, %v", len(got), err)
	}
}
