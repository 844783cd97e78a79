package mdz_test

import (
	"archive/tar"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

func flipped(file []byte, bit int) []byte {
	file = bytes.Clone(file)
	file[bit/8] ^= 1 << (bit % 8)
	return file
}

func overwritten(file []byte, at int, with []byte) []byte {
	file = bytes.Clone(file)
	copy(file[at:], with)
	return file
}

func recoversExactly(t *testing.T, what string, damaged, text []byte) {
	t.Helper()
	got, recovery, err := recoverText(damaged)
	if err != nil || len(recovery.Unverified) > 0 {
		t.Fatalf("%s: got %+v, %v", what, recovery, err)
	}
	same(t, what, got, text)
}

// recoversHonestly checks that all outside the unverified ranges is the original, and returns what is inside them.
func recoversHonestly(t *testing.T, what string, damaged, text []byte) (got []byte, unverified int) {
	t.Helper()
	got, recovery, err := recoverText(damaged)
	check(t, err)
	if len(recovery.Unverified) == 0 {
		same(t, what, got, text)
	}
	var at, originalAt int64
	for _, gap := range recovery.Unverified {
		same(t, what, got[at:gap.Offset], text[originalAt:originalAt+gap.Offset-at])
		if line := int64(1 + bytes.Count(got[:gap.Offset], []byte("\n"))); gap.FirstLine != line || gap.LastLine < line {
			t.Fatalf("%s: %+v starts in line %d", what, gap, line)
		}
		originalAt += gap.Offset - at
		if gap.OriginalBytes < 0 {
			return got, unverified + len(text) - int(originalAt)
		}
		at = gap.Offset + gap.Length
		originalAt += gap.OriginalBytes
		unverified += int(gap.OriginalBytes)
	}
	same(t, what, got[at:], text[originalAt:])
	return got, unverified
}

// wrongBytes measures the text between the first difference and the last.
func wrongBytes(got, text []byte) int {
	for len(got) > 0 && len(text) > 0 && got[0] == text[0] {
		got, text = got[1:], text[1:]
	}
	for len(got) > 0 && len(text) > 0 && got[len(got)-1] == text[len(text)-1] {
		got, text = got[:len(got)-1], text[:len(text)-1]
	}
	return max(len(got), len(text))
}

func smallFiles(t *testing.T) (text []byte, files map[string][]byte) {
	text = testkit.Prose(1, 500)
	return text, map[string][]byte{
		"words":   testkit.Layout{Code: "D235", BlockBytes: 100, SegmentBytes: 200, MemberBytes: 400}.Pack(t, text),
		"deflate": testkit.Layout{BlockBytes: 300, Parity: 1}.Pack(t, text),
	}
}

func TestAnyChangedMissingOrAddedByteIsDetected(t *testing.T) {
	text, files := smallFiles(t)
	for name, file := range files {
		for at := range len(file) {
			for _, damaged := range [][]byte{
				flipped(file, 8*at+at%8), overwritten(file, at, []byte{^file[at]}),
				slices.Delete(bytes.Clone(file), at, at+1), slices.Insert(bytes.Clone(file), at, byte(at)),
			} {
				if bytes.Equal(damaged, append(bytes.Clone(file), 0)) {
					continue // A zero among the last ones is padding.
				}
				got, err := decompress(damaged)
				if err == nil || !strings.Contains(err.Error(), "at byte") || !bytes.HasPrefix(text, got) {
					t.Fatalf("%s, damaged at %d: got %d bytes, %v", name, at, len(got), err)
				}
				if got, recovery, err := recoverText(damaged); err == nil && len(recovery.Unverified) == 0 {
					same(t, fmt.Sprint(name, ", recovered from damage at ", at), got, text)
				}
			}
		}
	}
}

func TestAnyFlippedBitIsMended(t *testing.T) {
	text, files := smallFiles(t)
	for name, file := range files {
		step := 3
		if testing.Short() {
			step = 11
		}
		for bit := 0; bit < 8*len(file); bit += step {
			recoversExactly(t, fmt.Sprint(name, ", bit ", bit), flipped(file, bit), text)
		}
	}
	for bit := range 8 * len(compress(t, nil)) {
		recoversExactly(t, fmt.Sprint("empty, bit ", bit), flipped(compress(t, nil), bit), nil)
	}
}

func TestOneFlippedBitInEveryBlockIsMended(t *testing.T) {
	file, r := compress(t, book()), testkit.Random(1)
	s := testkit.Segments(t, file)[0]
	for _, b := range s.Blocks {
		file[s.BlocksOffset+b.Offset+r.Int64N(b.End()-b.Offset)] ^= 1 << r.IntN(8)
	}
	recoversExactly(t, "text", flipped(file, 8*1000), book())
}

func TestAGuardUndoesABurstAnywhere(t *testing.T) {
	text := slices.Concat(book(), book(), book()[:2_950_000])
	file := testkit.Layout{Level: 2, SegmentBytes: 2_950_000}.Pack(t, text)
	places := []int{0, 3, 5000, len(file) - 4096, len(file) - 4200, len(file) - 6000, len(file) - 8300}
	for _, s := range testkit.Segments(t, file)[1:] {
		for _, shift := range []int{-9000, -6000, -4100, -2000, -10, 20} {
			places = append(places, int(s.Offset)+shift)
		}
	}
	for i, at := range places {
		burst := [][]byte{make([]byte, 4096), testkit.Noise(i, 4096), testkit.Noise(i, 4096)[:1+i*100]}[i%3]
		recoversExactly(t, fmt.Sprint("burst at ", at), overwritten(file, at, burst), text)
	}
}

// touchedText returns the size of the text in the blocks that a run of the file's bytes touches.
func touchedText(s *container.Segment, at, size int64) (textBytes int) {
	for _, b := range s.Blocks {
		if s.BlocksOffset+b.Offset < at+size && at < s.BlocksOffset+b.End() {
			textBytes += int(b.Text.Bytes)
		}
	}
	return textBytes
}

func TestWithoutAGuardABurstReachesNoFurtherThanItsBlocks(t *testing.T) {
	const burstBytes = 1000
	for name, c := range map[string]struct {
		text []byte
		code string
	}{
		"prose":         {book()[:300_000], ""},
		"prose in Fib3": {book()[:300_000], "Fib3"},
		"records":       {testkit.Log(1, 300_000), "D235"},
	} {
		file := testkit.Layout{Code: c.code, BlockBytes: 30_000}.Pack(t, c.text)
		s := &testkit.Segments(t, file)[0]
		for at := s.BlocksOffset; at < s.End()-burstBytes; at += s.BlockBytes() / 12 {
			what := fmt.Sprint(name, ", burst at ", at)
			burst := [][]byte{make([]byte, burstBytes), testkit.Noise(int(at), burstBytes)}[at%2]
			_, unverified := recoversHonestly(t, what, overwritten(file, int(at), burst), c.text)
			if touched := touchedText(s, at, burstBytes); unverified > touched {
				t.Fatalf("%s: %d bytes are unverified, of %d touched", what, unverified, touched)
			}
		}
	}
}

func TestInFormat1OnlyTheWordsUnderABurstAreLost(t *testing.T) {
	file, err := os.ReadFile("../../testdata/golden/v1-code-D235.mdz")
	check(t, err)
	text, err := decompress(file)
	check(t, err)
	s := testkit.Segments(t, file)[0]
	for at := s.BlocksOffset; at < s.End()-20; at += s.BlockBytes() / 20 {
		got, _ := recoversHonestly(t, fmt.Sprint("burst at ", at), overwritten(file, int(at), testkit.Noise(int(at), 20)), text)
		if wrong := wrongBytes(got, text); wrong > len(text)/5 {
			t.Fatalf("burst at %d: %d bytes are wrong", at, wrong)
		}
	}
}

func TestGuardsAndParityWorkInAFileThatJoinsBothFormats(t *testing.T) {
	var file, text []byte
	for _, name := range []string{"v1-guard", "v1-parity-cauchy"} {
		older, err := os.ReadFile("../../testdata/golden/" + name + ".mdz")
		check(t, err)
		olderText, err := decompress(older)
		check(t, err)
		records := testkit.Log(1, 60_000)
		newer := compress(t, records, mdz.WithParity(20), mdz.WithIndex(true))
		file = slices.Concat(file, overwritten(older, 3, make([]byte, 60)), overwritten(newer, 3, make([]byte, 300)))
		text = slices.Concat(text, olderText, records)
	}
	recoversExactly(t, "joined", file, text)
}

func TestDroppedOrInsertedBytesAffectOnlyTheirBlocks(t *testing.T) {
	const blockBytes = 4000
	text, r := book()[:300_000], testkit.Random(1)
	for name, file := range map[string][]byte{
		"words": testkit.Layout{BlockBytes: blockBytes, SegmentBytes: 100_000, Code: "D2"}.Pack(t, text),
		"zstd":  zstdFile(t, text, blockBytes),
	} {
		for range 60 {
			segments := testkit.Segments(t, file)
			s := segments[r.IntN(len(segments))]
			at := s.BlocksOffset + r.Int64N(s.BlockBytes())
			size := min(1+r.Int64N(1<<r.IntN(13)), s.BlocksOffset+s.BlockBytes()-at)
			what := fmt.Sprint(name, ", ", size, " bytes at ", at)
			touched := touchedText(&s, at, size)
			if _, unverified := recoversHonestly(t, what, slices.Delete(bytes.Clone(file), int(at), int(at+size)), text); unverified > touched {
				t.Fatalf("dropping %s left %d bytes unverified, of %d touched", what, unverified, touched)
			}
			if _, unverified := recoversHonestly(t, what, slices.Insert(bytes.Clone(file), int(at), testkit.Noise(1, int(size))...), text); unverified > blockBytes {
				t.Fatalf("inserting %s left %d bytes unverified", what, unverified)
			}
		}
	}
}

func TestBytesDroppedInManyPlacesAffectOnlyTheirBlocks(t *testing.T) {
	const blockBytes = 2000
	file := testkit.Layout{Level: 1, BlockBytes: blockBytes, SegmentBytes: 1_000_000}.Pack(t, book())
	drops := 0
	for _, s := range slices.Backward(testkit.Segments(t, file)) {
		for i := len(s.Blocks) - 1; i >= 0; i -= 4 {
			at := int(s.BlocksOffset + s.Blocks[i].End() - 2)
			file = slices.Delete(file, at, at+1)
			drops++
		}
	}
	if _, unverified := recoversHonestly(t, "text", file, book()); unverified > drops*blockBytes {
		t.Errorf("%d bytes are unverified after %d drops", unverified, drops)
	}
}

// zstdFile packs text with the fallback, which the compressor would not choose for it.
func zstdFile(t *testing.T, text []byte, blockBytes int) []byte {
	head, blocks := container.Head{Method: segment.Zstd, TextSum: checksum.Of(text)}, [][]byte{}
	encoder, err := zstd.NewWriter(nil)
	check(t, err)
	for part := range slices.Chunk(text, blockBytes) {
		packed := encoder.EncodeAll(part, nil)
		head.Add(container.Block{Text: container.Measure(part), PackedBytes: int64(len(packed)), Sum: checksum.Of(packed)})
		blocks = append(blocks, binary.LittleEndian.AppendUint32(nil, checksum.Of(packed)), packed)
	}
	var file bytes.Buffer
	w := container.NewWriter(&file, 0)
	check(t, errors.Join(w.Write(&head, blocks), w.Close()))
	return file.Bytes()
}

func TestACutFileGivesAllTextUpToTheCut(t *testing.T) {
	text := book()[:200_000]
	file := compress(t, text)
	s := testkit.Segments(t, file)[0]
	for size := s.BlocksOffset + 100; size < int64(len(file)); size += 997 {
		got, recovery, err := recoverText(file[:size])
		check(t, err)
		same(t, "text", got, text[:len(got)])
		if due := min(size-s.BlocksOffset, s.BlockBytes()) * int64(len(text)) / s.BlockBytes(); int64(len(got)) < due-2000 || len(recovery.Unverified) != 1 {
			t.Fatalf("cut to %d: got %d bytes of about %d, %+v", size, len(got), due, recovery)
		}
	}
	for _, size := range []int64{0, 3, s.BlocksOffset - 1} {
		if _, _, err := recoverText(file[:size]); !errors.Is(err, mdz.ErrCorrupt) {
			t.Errorf("cut to %d: got %v", size, err)
		}
	}
}

func TestALostSegmentOrMemberIsReported(t *testing.T) {
	text := book()[:3000]
	file := tiny.Pack(t, text)
	for i, s := range testkit.Segments(t, file) {
		if _, unverified := recoversHonestly(t, fmt.Sprint("segment ", i), overwritten(file, int(s.Offset), make([]byte, 30)), text); int64(unverified) != s.Text().Bytes {
			t.Errorf("segment %d: %d bytes are reported lost", i, unverified)
		}
	}
	members := bytes.SplitAfter(file, []byte(container.Magic))
	if _, recovery, err := recoverText(slices.Concat(members[0], members[1], make([]byte, len(members[2])), members[3])); err != nil || len(recovery.Unverified) != 1 {
		t.Errorf("a wiped member: got %+v, %v", recovery, err)
	}
}

func TestParityUndoesBurstsOfHalfItsShare(t *testing.T) {
	r := testkit.Random(1)
	for _, c := range []struct{ size, percent int }{{300, 50}, {20_000, 10}, {300_000, 1}, {300_000, 50}, {2_000_000, 10}} {
		text := book()[:c.size]
		file := compress(t, text, mdz.WithParity(c.percent), mdz.WithLevel(1))
		budget := len(file) * c.percent / 200
		for i, at := range []int{0, len(file) / 2, len(file) - budget, len(file) - 2*budget, len(file) - 5*budget/2} {
			recoversExactly(t, fmt.Sprint(c, " burst at ", at), overwritten(file, at, testkit.Noise(i, budget)), text)
		}
		damaged := file
		for i := range 4 {
			damaged = overwritten(damaged, r.IntN(len(file)-budget/4), testkit.Noise(i, budget/4))
		}
		recoversExactly(t, fmt.Sprint(c, " four bursts"), damaged, text)
		if c.size > 1000 {
			recoversExactly(t, fmt.Sprint(c, " dropped"), slices.Delete(bytes.Clone(file), 500, 500+budget/2), text)
			recoversExactly(t, fmt.Sprint(c, " inserted"), slices.Insert(bytes.Clone(file), 500, 1, 2, 3), text)
			joined := slices.Concat(compress(t, text, mdz.WithLevel(1)), damaged, damaged)
			recoversExactly(t, fmt.Sprint(c, " joined"), joined, slices.Concat(text, text, text))
		}
	}
}

func TestATarFileOfMdzFilesIsJustText(t *testing.T) {
	var text bytes.Buffer
	w := tar.NewWriter(&text)
	for i := range 20 {
		inner := compress(t, testkit.Noise(i, 60_000), mdz.WithParity(10))
		check(t, w.WriteHeader(&tar.Header{Name: fmt.Sprint(i, ".mdz"), Size: int64(len(inner))}))
		_, err := w.Write(inner)
		check(t, err)
	}
	check(t, w.Close())
	file := compress(t, text.Bytes())
	recoversExactly(t, "sound", file, text.Bytes())
	recoversExactly(t, "a bit", flipped(file, 8*5000), text.Bytes())
	recoversHonestly(t, "a burst", overwritten(file, 5000, make([]byte, 3000)), text.Bytes())
	recoversExactly(t, "parity", overwritten(compress(t, text.Bytes(), mdz.WithParity(5)), 0, make([]byte, 3000)), text.Bytes())
}

func TestMaxOutputRefusesAClaimedTextBeforeItsVocabularyIsLoaded(t *testing.T) {
	// Loading this model would fail, and then nothing could be read.
	head := container.Head{Method: segment.Words, Model: []byte("no model")}
	file := testkit.Frame(t, head, []byte("packed"), make([]byte, 2000))
	if _, _, err := recoverText(file, mdz.WithMaxOutput(1000)); !errors.Is(err, mdz.ErrLimit) {
		t.Errorf("got %v", err)
	}
}
