package repair_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/repair"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
)

func TestDamageInAnIndexOrATableCostsNothing(t *testing.T) {
	text := testkit.Prose(1, 900)
	member := framing{blockBytes: 200, segmentBytes: 400, archive: true}.pack(t, text)
	skippable, _ := sections(t, member)
	for _, s := range skippable {
		for at := int(s.Offset); at < int(s.End()); at += 3 {
			size := min(1+at%40, int(s.End())-at)
			what := fmt.Sprintf("%d bytes at %d, in %c,", size, at, s.Kind)
			recoversExactly(t, what+" overwritten", overwritten(member, at, testkit.Noise(at, size)), text)
			recoversExactly(t, what+" dropped", dropped(member, at, size), text)
			// Before anything says where the first head is due, extra bytes could be the remains of another member.
			if int64(at) >= skippable[1].BodyOffset() {
				recoversExactly(t, what+" inserted", inserted(member, at, testkit.Noise(at, size)), text)
			}
		}
	}
}

func TestEachStripeIsRestoredByItself(t *testing.T) {
	text := testkit.Noise(1, 100_000)
	plain := framing{blockBytes: 5000, segmentBytes: 20_000}.pack(t, text)
	file := framing{blockBytes: 5000, segmentBytes: 20_000, parity: 10, stripeBytes: 30_000, archive: true}.pack(t, text)
	_, heads := sections(t, file)
	damaged := inserted(file, heads[4]+9000, []byte("junk"))
	damaged = dropped(damaged, heads[3]-300, 700)
	damaged = overwritten(damaged, 0, make([]byte, 1500))
	if report := recoversExactly(t, "alone", damaged, text); report.Repairs != 3 {
		t.Errorf("got %d repairs", report.Repairs)
	}
	recoversExactly(t, "after a member without parity", slices.Concat(plain, dropped(file, 30_000, 900)), slices.Concat(text, text))
}

func TestBytesDroppedFromAHeadAndFromALaterBlockCostOnlyThose(t *testing.T) {
	text := testkit.Prose(1, 5000)
	file := testkit.Layout{Code: "D2", BlockBytes: 300, SegmentBytes: 1000}.Pack(t, text)
	segments := testkit.Segments(t, file)
	damaged := dropped(file, int(segments[3].BlocksOffset)+10, 3)
	damaged = dropped(damaged, 30, 7)
	want := len(text) - 1000 - int(segments[3].Blocks[0].Text.Bytes)
	if verified := recoversHonestly(t, "text", damaged, text); verified != want {
		t.Errorf("%d bytes are verified, want %d", verified, want)
	}
}

func TestALostCopyOfAMemberIsNoticed(t *testing.T) {
	text := testkit.Prose(1, 900)
	member := framing{blockBytes: 200, segmentBytes: 400}.pack(t, text)
	for _, size := range []int{20, 60, 300} {
		for at := len(member) - size; at < len(member)+20; at += 7 {
			what := fmt.Sprint(size, " bytes at ", at)
			recoversHonestly(t, what, overwritten(slices.Concat(member, member), at, testkit.Noise(at, size)), slices.Concat(text, text))
		}
	}
}

func TestAMemberAppendedToAnUnfinishedOneIsRecovered(t *testing.T) {
	first, second := testkit.Prose(1, 9000), testkit.Prose(2, 500)
	for _, code := range []string{"D2", ""} {
		unfinished := testkit.Layout{Code: code}.Pack(t, first)
		got, _, err := run(slices.Concat(unfinished[:len(unfinished)-900], testkit.Layout{}.Pack(t, second)))
		check(t, err)
		if !bytes.HasPrefix(got, first[:1000]) || !bytes.HasSuffix(got, second) {
			t.Errorf("code %q: got %q", code, got)
		}
	}
}

func TestDamageThatPassesForOneBitIsNotVerifiedWithoutTheTextsChecksum(t *testing.T) {
	text := bytes.Repeat([]byte("0123456789"), 30)
	file := framing{blockBytes: 100, segmentBytes: 300}.pack(t, text)
	s := testkit.Segments(t, file)[0]
	first := int(s.BlocksOffset) + container.BlockMarkBytes

	// Bytes followed by their own change to the checksum leave it as it was.
	difference := []byte{0x40}
	difference = binary.LittleEndian.AppendUint32(difference, checksum.Change(difference))
	for i, b := range difference {
		file[first+i] ^= b
	}
	file[first+50] ^= 1
	if verified := recoversHonestly(t, "with a burst", overwritten(file, first+150, []byte("burst")), text); verified != 100 {
		t.Errorf("%d bytes are verified beside a burst", verified)
	}
}

func TestWhatNeedsANewerReleaseIsNamed(t *testing.T) {
	text := []byte("text")
	sound := framing{blockBytes: 10, segmentBytes: 10}.pack(t, text)
	for name, later := range map[string][]byte{
		"format version 3":  append([]byte(container.Magic+"\x03"), testkit.Noise(1, 100)...),
		"section kind 81":   testkit.Reseal(overwritten(sound, 7, []byte{81})),
		"segment method 81": testkit.Reseal(overwritten(sound, 18, []byte{81})),
	} {
		want := name + " needs a newer mdz"
		if _, _, err := run(later); !errors.Is(err, container.ErrUnsupported) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
		got, report, err := run(slices.Concat(sound, later))
		if err != nil || !bytes.Equal(got, text) || len(report.Gaps) != 1 || !strings.Contains(fmt.Sprint(report.Unsupported), want) {
			t.Errorf("%s, after a sound member: got %q, %+v, %v", name, got, report, err)
		}
	}
	if report := recoversExactly(t, "only the version", overwritten(sound, 4, []byte{3}), text); report.Unsupported == nil {
		t.Error("the version was not named")
	}
}

// A meteredFile counts the bytes that are read, which stand for the work done.
type meteredFile struct {
	io.ReaderAt
	read int
}

func (f *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	f.read += len(p)
	return f.ReaderAt.ReadAt(p, offset)
}

func TestFalseFramingTakesLinearWork(t *testing.T) {
	section := func(kind byte) []byte {
		return container.Seal(make([]byte, container.HeaderBytes+1<<17), kind)[:container.HeaderBytes]
	}
	var head container.Head
	head.Add(container.Block{Text: container.Extent{Bytes: 1 << 17, Open: true}, PackedBytes: 1 << 17})
	for name, unit := range map[string][]byte{
		"head headers": section(container.KindSegment), "end headers": section(container.KindEnd),
		"skippable headers": section(container.KindTable), "heads": head.Section(),
	} {
		file := bytes.Repeat(unit, 400_000/len(unit))
		metered := &meteredFile{ReaderAt: bytes.NewReader(file)}
		report, _ := repair.Run(io.Discard, metered, int64(len(file)), 1<<40)
		if metered.read > 100*len(file) || report.TextBytes > int64(len(file)) {
			t.Errorf("%s: read %d bytes of %d, and wrote %d", name, metered.read, len(file), report.TextBytes)
		}
	}
}

func TestVocabulariesThatYieldNoTextAreLoadedOnlySoOften(t *testing.T) {
	head := container.Head{Method: segment.Words, Model: []byte("no model")}
	vain := testkit.Frame(t, head, []byte("packed"), make([]byte, 1<<20))
	sound := framing{blockBytes: 10, segmentBytes: 10}.pack(t, []byte("text"))
	for count, want := range map[int]string{1: "texttext", 10: "text"} {
		got, _, err := run(slices.Concat(sound, bytes.Repeat(vain, count), sound))
		check(t, err)
		testkit.Same(t, fmt.Sprint("after ", count), got, []byte(want))
	}
}

func BenchmarkSoundFile(b *testing.B) {
	text := testkit.Prose(1, 4<<20)
	file := testkit.Layout{Level: 1, Parity: 10}.Pack(b, text)
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		_, err := repair.Run(io.Discard, bytes.NewReader(file), int64(len(file)), 1<<40)
		check(b, err)
	}
}

func TestAGuardsPatchNeedsASecondCheckOnlyAfterManyTries(t *testing.T) {
	text := testkit.Noise(1, 5<<20)
	file := framing{blockBytes: 1 << 20, segmentBytes: 5 << 20}.pack(t, text)
	for flips, wantVerified := range map[int]bool{3: true, 40: false} {
		damaged := bytes.Clone(file)
		// The burst starts in a late column and wraps around, so its start is the last that is tried.
		for i := range flips {
			damaged[4100+50*i] ^= 1
		}
		got, report, err := run(damaged)
		if err != nil || !bytes.Equal(got, text) || (len(report.Gaps) == 0) != wantVerified {
			t.Errorf("%d flipped bits: got %+v, %v", flips, report, err)
		}
	}
}
