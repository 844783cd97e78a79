package repair_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/testkit"
)

type sample struct {
	name       string
	file, text []byte
}

// innerFiles have parity, several segments and both methods. One is damaged, and one cut short.
func innerFiles(t *testing.T) (files [][]byte) {
	for seed := range 4 {
		layout := testkit.Layout{Level: 1, Code: "D2", Parity: 10 * (seed % 3), SegmentBytes: 1500}
		files = append(files, layout.Pack(t, testkit.Prose(seed, 2000)))
	}
	return append(files,
		overwritten(files[1], 200, []byte("damage")),
		files[0][:len(files[0])-30],
		framing{blockBytes: 500, segmentBytes: 1500, parity: 20}.pack(t, testkit.Noise(1, 3500)))
}

func nestedSamples(t *testing.T) (samples []sample) {
	inner := innerFiles(t)
	texts := map[string][]byte{"tar": tarOf(t, inner...), "joined": slices.Concat(inner...), "one": inner[len(inner)-1]}
	for _, name := range []string{"tar", "joined", "one"} {
		for _, f := range []framing{
			{blockBytes: 1 << 20, segmentBytes: 1 << 20},
			{blockBytes: 500, segmentBytes: 1500},
			{blockBytes: 3000, segmentBytes: 9000, archive: true, checks: true},
			{blockBytes: 4000, segmentBytes: 8000, parity: 5, stripeBytes: 10_000},
		} {
			samples = append(samples, sample{fmt.Sprintf("%s in %+v", name, f), f.pack(t, texts[name]), texts[name]})
		}
	}
	return append(samples, sample{"tar, by the chosen method", testkit.Layout{}.Pack(t, texts["tar"]), texts["tar"]})
}

func TestASoundFileIsLeftAsItIsWhateverItHolds(t *testing.T) {
	for _, s := range nestedSamples(t) {
		if report := recoversExactly(t, s.name, s.file, s.text); report.Repairs > 0 {
			t.Errorf("%s: got %d repairs", s.name, report.Repairs)
		}
		zeros := 1024 - len(s.file)%512
		got, report, err := run(slices.Concat(s.file, make([]byte, zeros)))
		if container.IsTarHeader(s.text) {
			zeros = 0
		}
		if err != nil || !bytes.Equal(got, s.text) || report.StrayZeros != int64(zeros) || len(report.Gaps) != min(zeros, 1) {
			t.Errorf("%s, with %d stray zeros: got %+v, %v", s.name, zeros, report, err)
		}
	}
}

func TestAllThatIsCalledVerifiedIsRight(t *testing.T) {
	prose := testkit.Prose(9, 6000)
	records := testkit.Log(9, 9000)
	samples := append(nestedSamples(t),
		sample{"words", testkit.Layout{Code: "D2", BlockBytes: 300, SegmentBytes: 1000}.Pack(t, prose), prose},
		sample{"records", testkit.Layout{Code: "D2", BlockBytes: 1000, SegmentBytes: 3000}.Pack(t, records), records},
		sample{"words with parity", testkit.Layout{Code: "D2", BlockBytes: 300, SegmentBytes: 2000, Parity: 10}.Pack(t, prose), prose})
	const mostTrials = 150
	trials := mostTrials
	if testing.Short() {
		trials = 12
	}
	for seed, s := range samples {
		r := testkit.Random(seed)
		_, places := sections(t, s.file)
		places = append(places, len(s.file))
		verified := 0
		// Most harm leaves nothing to verify in a file of one block, so a short run may need more trials.
		for trial := 0; trial < trials || verified == 0 && trial < mostTrials; trial++ {
			damaged := s.file
			what := s.name
			for range 1 + r.IntN(3) {
				var how string
				damaged, how = harm(r, damaged, places)
				what += ", " + how
				if len(damaged) < 3 {
					break
				}
			}
			verified += recoversHonestly(t, what, damaged, s.text)
		}
		if verified == 0 {
			t.Errorf("%s: nothing was ever verified", s.name)
		}
	}
}

func TestTheParityOfAnInnerFileIsNeverApplied(t *testing.T) {
	text := tarOf(t, innerFiles(t)...)
	file := framing{blockBytes: 2000, segmentBytes: 1 << 20, checks: true}.pack(t, text)
	for at := 0; at < len(file); at += 397 {
		recoversExactly(t, fmt.Sprint("a bit at ", at), overwritten(file, at, []byte{file[at] ^ 4}), text)
	}
	for at := 500; at < len(file)-100; at += 397 {
		what := fmt.Sprint("a burst at ", at)
		if verified := recoversHonestly(t, what, overwritten(file, at, []byte("burst")), text); verified < len(text)-4000 {
			t.Errorf("%s: %d bytes of %d are verified", what, verified, len(text))
		}
	}
}

func TestALostSegmentIsNotFilledWithTheTextOfItsInnerFiles(t *testing.T) {
	text := slices.Concat(innerFiles(t)...)
	file := framing{blockBytes: 5000, segmentBytes: 5000}.pack(t, text)
	_, heads := sections(t, file)
	for i, at := range heads {
		want := dropped(text, 5000*i, 5000)
		for name, damaged := range map[string][]byte{"wiped": overwritten(file, at, make([]byte, 20)), "dropped": dropped(file, at, 20)} {
			got, report, err := run(damaged)
			check(t, err)
			testkit.Same(t, fmt.Sprint("head ", i, " ", name), got, want)
			if len(report.Gaps) != 1 || report.Gaps[0].OriginalBytes != int64(len(text)-len(want)) {
				t.Errorf("head %d %s: got %+v", i, name, report)
			}
		}
	}
}

func TestAnInnerFileThatADropBringsToTheStartIsNotVerified(t *testing.T) {
	inner := innerFiles(t)[1]
	file := framing{blockBytes: 1 << 20, segmentBytes: 1 << 20}.pack(t, inner)
	for size := 1; size < 300; size++ {
		recoversHonestly(t, fmt.Sprint(size, " bytes dropped"), file[size:], inner)
	}
}

func TestAnInnerFileIsNotVerifiedWhenTheOuterHeadAndEndAreBothLost(t *testing.T) {
	inner := innerFiles(t)[6]
	file := framing{blockBytes: 1 << 20, segmentBytes: 1 << 20}.pack(t, inner)
	cut := file[:bytes.Index(file, inner)+len(inner)]
	recoversHonestly(t, "cut at its end", overwritten(cut, 6, []byte{0}), inner)

	// The first segments of the two files have the same sizes and line counts.
	file = framing{blockBytes: 500, segmentBytes: 1500}.pack(t, inner)
	recoversHonestly(t, "with the same segments", dropped(file, 3030, 601)[:4058], inner)
}

func TestMembersAfterALostOneAreVerified(t *testing.T) {
	line := []byte("a line of a log\n")
	member := testkit.Layout{}.Pack(t, line)
	for name, start := range map[string][]byte{"torn": member[:25], "wiped": make([]byte, len(member))} {
		if verified := recoversHonestly(t, name, slices.Concat(member, start, member, member), bytes.Repeat(line, 4)); verified != 3*len(line) {
			t.Errorf("%s: %d bytes are verified", name, verified)
		}
	}
}

func TestACutBlockIsTextEvenWhereAnInnerFileEnds(t *testing.T) {
	inner := innerFiles(t)[0]
	text := slices.Concat(inner, inner, inner)
	file := framing{blockBytes: 1 << 20, segmentBytes: 1 << 20}.pack(t, text)
	start := bytes.Index(file, inner)
	for _, size := range []int{len(inner) / 2, len(inner), len(inner) + 1, 2 * len(inner), 2*len(inner) + 700} {
		got, report, err := run(file[:start+size])
		check(t, err)
		if !bytes.HasPrefix(got, text[:size]) || size%len(inner) != 0 && len(got) != size || report.Gaps[0].Length != int64(len(got)) {
			t.Errorf("%d bytes of the block: got %d, %+v", size, len(got), report)
		}
	}
}

func TestAnInnerFileInABinaryBlockOfWordsIsTextToo(t *testing.T) {
	inner := framing{blockBytes: 500, segmentBytes: 500}.pack(t, testkit.Noise(1, 500))
	text := slices.Concat(testkit.Prose(1, 256<<10), testkit.Noise(2, 20_000), inner, testkit.Noise(3, 20_000))
	file := testkit.Layout{Level: 1}.Pack(t, text)
	start := bytes.Index(file, inner)
	if start < 0 || len(testkit.Segments(t, file)[0].Model) == 0 {
		t.Fatal("the inner file does not show in a segment of words")
	}
	_, report, err := run(file[:start+len(inner)])
	check(t, err)
	if last := report.Gaps[len(report.Gaps)-1]; last.Offset+last.Length != report.TextBytes {
		t.Errorf("the inner text is verified: %+v", report)
	}
}

func TestWithoutAnEndOnlyARunLongerThanABlockIsVerified(t *testing.T) {
	const segmentBytes = 300_000
	text := testkit.Noise(1, 5*segmentBytes)
	file := framing{blockBytes: segmentBytes, segmentBytes: segmentBytes}.pack(t, text)
	_, heads := sections(t, file)
	file = overwritten(file, 0, make([]byte, 30))
	if verified := recoversHonestly(t, "long", file[:len(file)-10], text); verified != 4*segmentBytes {
		t.Errorf("%d bytes of a long run are verified", verified)
	}
	got, report, err := run(file[:heads[4]])
	check(t, err)
	testkit.Same(t, "short", got, text[segmentBytes:4*segmentBytes])
	if len(report.Gaps) != 1 || report.Gaps[0].Length != int64(len(got)) {
		t.Errorf("a short run gave %+v", report)
	}
}
