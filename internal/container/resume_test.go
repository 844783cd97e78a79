package container_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/testkit"
)

// survivors returns the stored blocks that a resuming reader can verify, and the gaps. A file and a stream must agree.
func survivors(t testing.TB, file []byte) (texts []string, gaps []container.Gap) {
	t.Helper()
	texts, gaps = resumeAll(t, container.FileSource(bytes.NewReader(file)))
	streamed, _ := resumeAll(t, container.StreamSource(bytes.NewReader(file)))
	if !slices.Equal(texts, streamed) {
		t.Fatalf("a file gave %.20q, and a stream %.20q", texts, streamed)
	}
	return texts, gaps
}

func resumeAll(t testing.TB, source *container.Source) (texts []string, gaps []container.Gap) {
	r := container.Reader{Resumable: true}
	heads := new(arena.Arena)
	for err := r.Reset(source); !container.IsEnd(err); {
		if err != nil {
			gap, err := r.Resume()
			check(t, err)
			gaps = append(gaps, gap)
		}
		heads.Reset()
		var s *container.Segment
		if s, err = r.Next(heads); err != nil {
			continue
		}
		for _, b := range s.Blocks {
			marked := make([]byte, b.End()-b.Offset)
			_, readErr := s.Source.Read(marked, s.BlocksOffset+b.Offset)
			if text, ok := b.Verify(marked); ok && readErr == nil {
				texts = append(texts, string(text))
			}
		}
	}
	return texts, gaps
}

func without(texts []string, unwanted ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return slices.Contains(unwanted, text) })
}

func TestResumingFindsEveryMemberAfterATornOne(t *testing.T) {
	const lost = "a flush that is torn\n"
	for _, parityPercent := range []int{0, 1} {
		torn := member(t, parityPercent, lost)
		for size := 1; size < min(len(torn), 150); size++ {
			for _, zeros := range []int{0, 700} {
				tear := slices.Concat(torn[:size], make([]byte, zeros))
				file := slices.Concat(member(t, 0, "one\n"), tear, member(t, 0, "two\n"), member(t, 0, "three\n"))
				want := []string{"one\n", "two\n", "three\n"}
				if parityPercent == 0 {
					file = slices.Concat(file, tear, member(t, 0, "four\n"), tear)
					want = append(want, "four\n")
				}
				if texts, _ := survivors(t, file); !slices.Equal(without(texts, lost), want) {
					t.Fatalf("torn at %d of %d, then %d zeros: got %q", size, len(torn), zeros, texts)
				}
			}
		}
	}
}

func TestResumingFindsMembersInsideWhatATornHeadClaims(t *testing.T) {
	// Only a stored block takes as much room as its text, so this one passes for a log.
	head, blocks := stored(testkit.Noise(1, 3<<20))
	head.Blocks[0].Text = container.Extent{Bytes: 4 << 20, Newlines: 9}
	var torn bytes.Buffer
	check(t, container.NewWriter(&torn, 0).Write(head, blocks))
	for _, size := range []int{100, 5 << 19} {
		texts, gaps := survivors(t, slices.Concat(torn.Bytes()[:size], member(t, 0, "two\n"), member(t, 0, "three\n")))
		if !slices.Equal(texts, []string{"two\n", "three\n"}) || len(gaps) != 1 || gaps[0].Exact || gaps[0].To != int64(size) {
			t.Errorf("torn at %d: got %q, %+v", size, texts, gaps)
		}
	}
}

func TestMembersInsideATornTrailerAreNotPassedOver(t *testing.T) {
	first, hidden := member(t, 10, "one\n"), member(t, 0, "two\n")
	file := slices.Concat(first[:len(first)-len(hidden)], hidden, member(t, 0, "three\n"))
	r := seekable(t, file)
	r.TrustSkippable = true
	_, err := walk(r)
	expect(t, "trusting the trailer", err, container.ErrCorrupt)
	if texts, _ := survivors(t, slices.Concat(file, hidden[:9])); len(texts) != 3 {
		t.Errorf("got %q", texts)
	}
}

func TestResumingLosesOnlyTheSegmentThatIsDamaged(t *testing.T) {
	all := []string{"one\n", "two\n", "three\n", "four\n"}
	file := slices.Concat(member(t, 0, all[:3]...), member(t, 0, all[3]))
	segments := testkit.Segments(t, file)
	for at := range int64(len(file)) {
		damaged := bytes.Clone(file)
		damaged[at] ^= 0x55
		want := slices.Clone(all)
		for i, s := range segments {
			if at >= s.Offset && at < s.End() {
				want = without(want, all[i])
			}
		}
		texts, gaps := survivors(t, damaged)
		if !slices.Equal(texts, want) || len(want) < len(all) && len(gaps) > 0 && gaps[0].Exact {
			t.Fatalf("byte %d: got %q, %+v", at, texts, gaps)
		}
	}
}

func TestADamagedSkippableSectionLeavesTheCountsExact(t *testing.T) {
	var file bytes.Buffer
	w := container.NewWriter(&file, 0)
	check(t, w.Write(stored([]byte("one\n"))))
	check(t, w.WriteSkippable('x', []byte("spare")))
	check(t, w.Write(stored([]byte("two\n"))))
	check(t, w.Close())
	texts, gaps := survivors(t, bytes.Replace(file.Bytes(), []byte("spare"), []byte("spoil"), 1))
	if len(texts) != 2 || len(gaps) != 1 || !gaps[0].Exact {
		t.Errorf("got %q, %+v", texts, gaps)
	}
}

func TestResumingNeverEntersAFileInTheText(t *testing.T) {
	inner := slices.Concat(member(t, 0, "inner"), member(t, 0, "inner", "inner"))
	holder := fmt.Sprintf("name\x00\x00%s\x00\x00\x00next name", inner)
	file := member(t, 0, "one\n", holder, "three\n")
	four := strings.Repeat("four\n", 60)
	last := member(t, 0, four)
	for at := range file {
		if testing.Short() && at%7 != 0 {
			continue
		}
		zeroed := slices.Concat(file, last)
		clear(zeroed[at:min(at+40, len(file))])
		for name, damaged := range map[string][]byte{
			"cut":     file[:at],
			"torn":    slices.Concat(file[:at], last),
			"zeroed":  zeroed,
			"dropped": slices.Concat(file[:at], file[min(at+25, len(file)):], last),
		} {
			texts, _ := survivors(t, damaged)
			// A tear just where an inner member ends leaves the very bytes of two members that were appended.
			isAmbiguous := name == "torn" && bytes.Contains(file[:at], inner[:len(inner)/3]) && bytes.HasSuffix(file[:at], []byte{0, 0, 0})
			if slices.Contains(texts, "inner") && !isAmbiguous || name != "cut" && !slices.Contains(texts, four) {
				t.Errorf("%s at %d: got %.20q", name, at, texts)
			}
		}
	}
}

type meter struct {
	*bytes.Reader
	read int
	err  error
}

func (m *meter) ReadAt(p []byte, offset int64) (int, error) {
	if m.err != nil {
		return 0, m.err
	}
	n, err := m.Reader.ReadAt(p, offset)
	m.read += n
	return n, err
}

func TestResumingBoundsItsWorkAndReportsAFailingSource(t *testing.T) {
	header := container.Seal(make([]byte, 1<<19), container.KindSegment)[:container.HeaderBytes]
	file := &meter{Reader: bytes.NewReader([]byte(container.Magic + "\x02" + strings.Repeat(string(header), 80_000)))}
	if _, gaps := resumeAll(t, container.FileSource(file)); len(gaps) != 1 || !gaps[0].Last || file.read > 300<<20 {
		t.Errorf("read %d bytes, with gaps %+v", file.read, gaps)
	}
	r, err := container.NewReader(container.FileSource(file))
	check(t, err)
	file.err = errors.New("the disk failed")
	_, err = r.Resume()
	expect(t, "resuming", err, file.err)
}

func FuzzResume(f *testing.F) {
	f.Add(slices.Concat(member(f, 0, "one")[:30], member(f, 1, "two", string(member(f, 0, "inner")))))
	f.Fuzz(func(t *testing.T, file []byte) { survivors(t, file) })
}
