package repair_test

import (
	"archive/tar"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/repair"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

var check = testkit.Check

func run(file []byte) ([]byte, repair.Report, error) {
	var text bytes.Buffer
	report, err := repair.Run(&text, bytes.NewReader(file), int64(len(file)), math.MaxInt64)
	return text.Bytes(), report, err
}

func recoversExactly(t *testing.T, what string, file, text []byte) repair.Report {
	t.Helper()
	got, report, err := run(file)
	if err != nil || len(report.Gaps) > 0 {
		t.Fatalf("%s: got %+v, %v", what, report, err)
	}
	testkit.Same(t, what, got, text)
	return report
}

// recoversHonestly checks that all outside the gaps is the original, and returns how much that is.
// After a gap of unknown size it may be any later part of the original.
func recoversHonestly(t *testing.T, what string, file, text []byte) (verified int) {
	t.Helper()
	got, report, err := run(file)
	if err != nil {
		if len(got) > 0 {
			t.Fatalf("%s: got %d bytes and %v", what, len(got), err)
		}
		return 0
	}
	rest := text
	adrift := false
	var at int64
	for _, gap := range report.Gaps {
		piece := got[at:gap.Offset]
		start := bytes.Index(rest, piece)
		if start < 0 || start > 0 && !adrift {
			t.Fatalf("%s: bytes %d to %d are wrong: %+v", what, at, gap.Offset, report)
		}
		verified += len(piece)
		rest = rest[start+len(piece):]
		adrift = adrift || gap.OriginalBytes == repair.Unknown
		if !adrift {
			rest = rest[min(gap.OriginalBytes, int64(len(rest))):]
		}
		at = gap.Offset + gap.Length
	}
	piece := got[at:]
	if !bytes.HasSuffix(rest, piece) || !adrift && len(piece) != len(rest) {
		t.Fatalf("%s: the bytes from %d on are wrong: %+v", what, at, report)
	}
	return verified + len(piece)
}

func overwritten(file []byte, at int, with []byte) []byte {
	file = bytes.Clone(file)
	copy(file[at:], with)
	return file
}

func dropped(file []byte, at, n int) []byte {
	return slices.Concat(file[:at], file[min(at+n, len(file)):])
}

func inserted(file []byte, at int, junk []byte) []byte {
	return slices.Concat(file[:at], junk, file[at:])
}

// harm does one kind of damage, of up to a third of the file. Half of the time it aims at one of some places.
func harm(r *rand.Rand, file []byte, places []int) (damaged []byte, what string) {
	at := r.IntN(len(file))
	if r.IntN(2) == 0 {
		at = places[r.IntN(len(places))] + r.IntN(60) - 30
		at = max(0, min(at, len(file)-1))
	}
	size := 1 + r.IntN(min(1<<r.IntN(13), len(file)/3+1))
	noise := testkit.Noise(at, size)
	switch r.IntN(6) {
	case 0:
		return overwritten(file, at, []byte{file[at] ^ 1<<r.IntN(8)}), fmt.Sprintf("a bit flipped at %d", at)
	case 1:
		return overwritten(file, at, noise), fmt.Sprintf("%d bytes overwritten at %d", size, at)
	case 2:
		return overwritten(file, at, make([]byte, size)), fmt.Sprintf("%d bytes zeroed at %d", size, at)
	case 3:
		return dropped(file, at, size), fmt.Sprintf("%d bytes dropped at %d", size, at)
	case 4:
		return inserted(file, at, noise), fmt.Sprintf("%d bytes inserted at %d", size, at)
	default:
		return file[:at+1], fmt.Sprintf("cut to %d", at+1)
	}
}

func tarOf(t *testing.T, files ...[]byte) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for i, file := range files {
		check(t, w.WriteHeader(&tar.Header{Name: fmt.Sprint(i, ".mdz"), Size: int64(len(file))}))
		_, err := w.Write(file)
		check(t, err)
	}
	check(t, w.Close())
	return out.Bytes()
}

// A framing writes one member with stored blocks, through which any mdz file in the text shows whole.
type framing struct {
	blockBytes, segmentBytes, parity, stripeBytes int
	// archive adds an archive's mark and table, and an index for each segment.
	archive bool
	// checks adds the second checks, which earlier releases did not write.
	checks bool
}

func (f framing) pack(t *testing.T, text []byte) []byte {
	var file bytes.Buffer
	w := container.NewWriter(&file, f.parity)
	w.StripeBytes = f.stripeBytes
	var index []byte
	if f.archive {
		index = testkit.Noise(1, 90)
		check(t, w.WriteSkippable(container.KindTable, nil))
	}
	for part := range slices.Chunk(text, f.segmentBytes) {
		head := container.Head{Method: segment.Stored, TextSum: checksum.Of(part), Verbatim: f.checks}
		var blocks [][]byte
		for block := range slices.Chunk(part, f.blockBytes) {
			sum := checksum.Of(block)
			head.Add(container.Block{Text: container.Measure(block), PackedBytes: int64(len(block)), Sum: sum})
			blocks = append(blocks, binary.LittleEndian.AppendUint32(nil, sum), block)
		}
		check(t, w.WriteIndexed(&head, blocks, index, nil))
	}
	if f.archive {
		check(t, w.WriteSkippable(container.KindTable, testkit.Noise(2, 120)))
	}
	check(t, w.Close())
	return file.Bytes()
}

// sections returns the skippable sections and the places of the heads of a sound file.
func sections(t *testing.T, file []byte) (skippable []container.Section, heads []int) {
	r, err := container.NewReader(container.FileSource(bytes.NewReader(file)))
	check(t, err)
	r.OnSkippable = func(s container.Section) error {
		skippable = append(skippable, s)
		return nil
	}
	for a := new(arena.Arena); ; {
		s, err := r.Next(a)
		if container.IsEnd(err) {
			return skippable, heads
		}
		check(t, err)
		heads = append(heads, int(s.Offset))
	}
}
