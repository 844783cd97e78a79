package container_test

import (
	"bytes"
	"fmt"
	"io"
	"runtime"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/testkit"
)

func TestWalkingAndSeekingAgreeOnMembersOfBothFormats(t *testing.T) {
	older := member(t, 0, "one\n", "two")
	older[len(container.Magic)] = 1
	file := slices.Concat(older, member(t, 0), member(t, 10, "\nthree\n"))
	segments, err := walk(streamed(t, iotest.OneByteReader(bytes.NewReader(file))))
	check(t, err)
	r := seekable(t, file)
	entries, err := r.Index(int64(len(file)))
	check(t, err)
	if len(segments) != 3 || len(entries) != 3 {
		t.Fatalf("got %d segments and %d entries", len(segments), len(entries))
	}
	befores := []container.Extent{{}, {Bytes: 4, Newlines: 1}, {Bytes: 7, Newlines: 1, Open: true}}
	for i, version := range []int{1, 1, 2} {
		s, err := r.At(new(arena.Arena), entries[i], befores[i])
		check(t, err)
		walked := segments[i]
		if s.Version != version || walked.Version != version || walked.Before != befores[i] || s.End() != walked.End() {
			t.Errorf("segment %d: walked to %+v, and sought %+v", i, walked, s)
		}
	}
}

func TestZerosAreAcceptedOnlyAfterTheLastMember(t *testing.T) {
	for _, parityPercent := range []int{0, 5} {
		sound := member(t, parityPercent, "text")
		for _, zeros := range []int{1, 2, 3, 4, 5, 6, 511, 200_000} {
			file := slices.Concat(sound, sound, make([]byte, zeros))
			r := streamed(t, bytes.NewReader(file))
			segments, err := walk(r)
			check(t, err)
			entries, err := seekable(t, file).Index(int64(len(file)))
			check(t, err)
			if len(segments) != 2 || len(entries) != 2 || r.Offset() != int64(len(file)) {
				t.Errorf("%d zeros: got %d segments, %d entries and a size of %d", zeros, len(segments), len(entries), r.Offset())
			}
			for _, more := range [][]byte{{1}, sound} {
				longer := slices.Concat(file, more)
				_, err = walk(streamed(t, bytes.NewReader(longer)))
				expect(t, "walking past zeros", err, container.ErrCorrupt)
				_, err = seekable(t, longer).Index(int64(len(longer)))
				expect(t, "seeking past zeros", err, container.ErrCorrupt)
			}
		}
	}
}

func TestTheIndexOfAPartlyAppendedFileListsItsSoundHeads(t *testing.T) {
	first := member(t, 0, "one")
	// A cut after the inner member leaves a file that ends as a sound one does.
	file := slices.Concat(first, member(t, 5, "two", string(member(t, 0, "inner"))+"three"))
	segments := testkit.Segments(t, file)
	for size := len(first) + 1; size < len(file); size++ {
		var want []int64
		for _, s := range segments {
			if s.BlocksOffset <= int64(size) {
				want = append(want, s.Offset)
			}
		}
		entries, err := seekable(t, file[:size]).Index(int64(size))
		var got []int64
		for _, entry := range entries {
			got = append(got, entry.Offset)
		}
		if !container.IsCutShort(err) || !slices.Equal(got, want) {
			t.Fatalf("cut to %d: got %v, %v; want %v", size, got, err, want)
		}
	}
}

// A failingOnce gives its error with its last bytes, and then pretends to have ended.
type failingOnce struct {
	data []byte
	err  error
}

func (f *failingOnce) Read(p []byte) (int, error) {
	n := copy(p, f.data)
	f.data = f.data[n:]
	if len(f.data) > 0 {
		return n, nil
	}
	err := f.err
	f.err = io.EOF
	return n, err
}

func TestOnlyEOFItselfIsAnEnd(t *testing.T) {
	broken := fmt.Errorf("the link broke: %w", io.EOF)
	file := slices.Concat(member(t, 1, "text"), make([]byte, 20))
	for size := container.StartBytes; size <= len(file); size++ {
		_, err := walk(streamed(t, &failingOnce{data: file[:size], err: broken}))
		expect(t, fmt.Sprint("failing after ", size), err, broken)
	}
}

func TestAWarmReaderAndWriterAllocateLittle(t *testing.T) {
	head, blocks := stored(testkit.Noise(1, 700_000))
	head.Blocks[0].Text.Bytes = 1 << 20 // Only text that has shrunk affords a guard.
	var (
		file   bytes.Buffer
		w      container.Writer
		r      container.Reader
		source container.Source
		heads  arena.Arena
	)
	roundTrip := func() {
		w.Reset(&file, 0)
		check(t, w.Write(head, blocks))
		check(t, w.Close())
		source = *container.StreamSource(&file)
		check(t, r.Reset(&source))
		heads.Reset()
		s, err := r.Next(&heads)
		check(t, err)
		_, err = source.Read(blocks[0], s.BlocksOffset)
		check(t, err)
		_, err = source.Read(blocks[1], s.BlocksOffset+container.BlockMarkBytes)
		check(t, err)
		_, err = r.Next(&heads)
		expect(t, "the end", err, io.EOF)
	}
	roundTrip()
	if got := allocated(roundTrip); got > 1500 || r.RedundantBytes == 0 {
		t.Errorf("allocated %d bytes, with %d of guards", got, r.RedundantBytes)
	}
}

func allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestOnlyAMendingParserUndoesAFlippedBit(t *testing.T) {
	file := member(t, 0, "text")
	want := testkit.Segments(t, file)[0]
	read := func(p container.Parser) (*container.Segment, bool, error) {
		section, err := p.Section(want.Offset)
		if err != nil {
			return nil, false, err
		}
		s, err := p.Segment(new(arena.Arena), section)
		return s, err == nil && (section.Mended || s.Mended), err
	}
	for bit := 8 * want.Offset; bit < 8*want.BlocksOffset; bit++ {
		damaged := bytes.Clone(file)
		damaged[bit/8] ^= 1 << (bit % 8)
		source := container.FileSource(bytes.NewReader(damaged))
		_, _, err := read(container.Parser{Source: source})
		expect(t, "without mending", err, container.ErrCorrupt)
		s, mended, err := read(container.Parser{Source: source, Mends: true})
		if err != nil || !mended || !slices.Equal(s.Blocks, want.Blocks) || s.TextSum != want.TextSum {
			t.Fatalf("bit %d: got %+v, %v", bit, s, err)
		}
	}
}
