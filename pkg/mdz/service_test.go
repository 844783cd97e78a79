package mdz_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// longSegments has two segments, the first long enough that the next is loaded beside it.
func longSegments(t testing.TB) []byte {
	return testkit.Layout{Level: 1, SegmentBytes: 2_500_000}.Pack(t, book())
}

// A trap calls spring once it has let some bytes through, in any direction.
type trap struct {
	data   []byte
	room   atomic.Int64
	read   int
	spring func()
}

func newTrap(data []byte, room int, spring func()) *trap {
	t := &trap{data: data, spring: spring}
	t.room.Store(int64(room))
	return t
}

func (t *trap) Write(p []byte) (int, error) {
	if t.room.Add(-int64(len(p))) < 0 {
		t.spring()
	}
	return len(p), nil
}

func (t *trap) ReadAt(p []byte, offset int64) (int, error) {
	_, _ = t.Write(p)
	return bytes.NewReader(t.data).ReadAt(p, offset)
}

func (t *trap) Read(p []byte) (int, error) {
	n, err := t.ReadAt(p, int64(t.read))
	t.read += n
	return n, err
}

// outcome runs f on a goroutine of its own, and tells how it ended.
func outcome(f func()) (returned bool, panicValue any) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() { panicValue = recover() }()
		f()
		returned = true
	}()
	<-done
	return returned, panicValue
}

// interruptions returns calls in which the caller's own code springs a trap half way.
func interruptions(t *testing.T, file []byte, spring func()) map[string]func() {
	threads := mdz.WithThreads(4)
	size := int64(len(file))
	sink := func() *trap { return newTrap(nil, len(book())/2, spring) }
	source := func() *trap { return newTrap(file, len(file)/2, spring) }
	unpack := func(w io.Writer, r io.Reader) {
		z, _ := mdz.NewReader(r, threads)
		defer func() {
			if _, err := z.Read(make([]byte, 1)); !errors.Is(err, mdz.ErrClosed) {
				t.Errorf("an interrupted Reader goes on: %v", err)
			}
		}()
		_, _ = z.WriteTo(w)
	}
	pack := func(w io.Writer, option mdz.Option) {
		z := mdz.NewWriter(w, threads, option)
		defer func() {
			if err := z.Close(); !errors.Is(err, mdz.ErrClosed) {
				t.Errorf("an interrupted Writer ends its file: %v", err)
			}
		}()
		_, _ = z.Write(book()[:20_000])
		_ = z.Flush()
	}
	searcher := newSearcher(t, mdz.Query{Patterns: []string{"e"}}, threads)
	find := func(w io.Writer, r io.Reader) {
		_, _ = searcher.Search(context.Background(), r, func(line *mdz.Line) error {
			_, err := w.Write(line.Text)
			return err
		})
	}
	writeRange := func(w io.Writer, r io.ReaderAt) {
		f, _ := mdz.Open(r, size, threads)
		_, _ = f.WriteRange(w, 0, f.Size())
	}
	return map[string]func(){
		"WriteTo's writer":    func() { unpack(sink(), bytes.NewReader(file)) },
		"WriteTo's stream":    func() { unpack(io.Discard, source()) },
		"WriteTo's file":      func() { unpack(io.Discard, io.NewSectionReader(source(), 0, size)) },
		"a Writer's writer":   func() { pack(newTrap(nil, 100, spring), threads) },
		"progress":            func() { pack(io.Discard, mdz.WithProgress(func(int64) { spring() })) },
		"fine progress":       func() { pack(io.Discard, mdz.WithFineProgress(func(int64) { spring() })) },
		"ReadFrom's reader":   func() { _, _ = mdz.NewWriter(io.Discard).ReadFrom(source()) },
		"WriteRange's writer": func() { writeRange(sink(), bytes.NewReader(file)) },
		"WriteRange's file":   func() { writeRange(io.Discard, source()) },
		"Search's report":     func() { find(sink(), bytes.NewReader(file)) },
		"Search's stream":     func() { find(io.Discard, source()) },
		"Recover's writer":    func() { _, _ = mdz.Recover(sink(), bytes.NewReader(file), size, threads) },
	}
}

// A bubble fails if a goroutine is left in it.
func TestAPanicOrGoexitInTheCallersCodeReachesTheCaller(t *testing.T) {
	file := longSegments(t)
	for want, spring := range map[error]func(){errInjected: func() { panic(errInjected) }, nil: runtime.Goexit} {
		synctest.Test(t, func(t *testing.T) {
			for name, call := range interruptions(t, file, spring) {
				if returned, got := outcome(call); returned || got != any(want) {
					t.Errorf("%s: returned is %t, and the panic is %v, want %v", name, returned, got, want)
				}
			}
		})
	}
}

func TestAFileServesOnAfterAPanic(t *testing.T) {
	text := book()[:5000]
	f := open(t, tiny.Pack(t, text))
	for range 20 {
		outcome(func() { _, _ = f.WriteRange(newTrap(nil, 2000, runtime.Goexit), 0, f.Size()) })
	}
	check(t, iotest.TestReader(io.NewSectionReader(f, 0, f.Size()), text))
}

func TestAZeroReaderOrWriterWorksAfterReset(t *testing.T) {
	text := book()[:5000]
	r, w := new(mdz.Reader), new(mdz.Writer)
	_, readErr := r.Read(make([]byte, 1))
	_, writeErr := w.Write(text)
	if !errors.Is(readErr, mdz.ErrClosed) || !errors.Is(writeErr, mdz.ErrClosed) {
		t.Errorf("before Reset: got %v and %v", readErr, writeErr)
	}
	var file bytes.Buffer
	w.Reset(&file)
	_, err := w.Write(text)
	check(t, errors.Join(err, w.Close()))
	same(t, "file", file.Bytes(), compress(t, text))
	check(t, r.Reset(&file))
	check(t, iotest.TestReader(r, text))
}

func TestOnlyEOFItselfIsAnEnd(t *testing.T) {
	broken := fmt.Errorf("connection lost: %w", io.EOF)
	after := func(data []byte) io.Reader { return io.MultiReader(bytes.NewReader(data), iotest.ErrReader(broken)) }
	_, err := mdz.NewWriter(io.Discard).ReadFrom(after([]byte("text")))
	expect(t, "ReadFrom", 4, err, broken)

	file := compress(t, []byte("text"))
	for at := range len(file) + 1 {
		r, err := mdz.NewReader(after(file[:at]))
		if err == nil {
			_, err = r.WriteTo(io.Discard)
		}
		expect(t, "WriteTo", at, err, broken)
	}

	r, err := mdz.NewReader(bytes.NewReader(file))
	check(t, err)
	for range 2 {
		_, err = r.WriteTo(&failingWriter{err: io.EOF})
		expect(t, "a writer's EOF", 0, err, io.EOF)
	}
}

func TestAFileIsReadFromItsPositionAndLeftAtItsEnd(t *testing.T) {
	const header = "header"
	contents := append([]byte(header), longSegments(t)...)
	name := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(name, contents, 0o600))
	file, err := os.Open(name)
	check(t, err)
	defer func() { check(t, file.Close()) }()
	_, err = file.Seek(int64(len(header)), io.SeekStart)
	check(t, err)

	r, err := mdz.NewReader(file, mdz.WithThreads(2))
	check(t, err)
	var text bytes.Buffer
	_, err = io.CopyN(&text, r, 10)
	check(t, err)
	_, err = r.WriteTo(&text)
	check(t, err)
	same(t, "text", text.Bytes(), book())
	if at, _ := file.Seek(0, io.SeekCurrent); at != int64(len(contents)) {
		t.Errorf("the file is at %d of %d", at, len(contents))
	}
}

func TestReadCopesWithTheLargestBlocks(t *testing.T) {
	text := make([]byte, container.MaxBlockBytes+1000)
	r, err := mdz.NewReader(bytes.NewReader(compress(t, text)), mdz.WithThreads(1))
	check(t, err)
	got, err := io.ReadAll(r)
	check(t, err)
	same(t, "text", got, text)
}

func TestAFaultInTheNextSegmentComesAfterAllOfThisOne(t *testing.T) {
	file := longSegments(t)
	second := testkit.Segments(t, file)[1]
	file[second.BlocksOffset-1] ^= 1
	text, err := decompress(file, mdz.WithThreads(2))
	expect(t, "WriteTo", int(second.Offset), err, mdz.ErrCorrupt)
	same(t, "text", text, book()[:second.Before.Bytes])
}

// Each writer waits for the others, so the bubble fails if the calls take turns.
func TestReadersInDifferentSegmentsRunAtOnce(t *testing.T) {
	const readers = 4
	f := open(t, testkit.Layout{SegmentBytes: 1000}.Pack(t, book()[:readers*1000]), mdz.WithMemoryLimit(1<<40))
	synctest.Test(t, func(t *testing.T) {
		var arrived, done sync.WaitGroup
		arrived.Add(readers)
		meet := func() {
			arrived.Done()
			arrived.Wait()
		}
		for i := range int64(readers) {
			done.Go(func() {
				if _, err := f.WriteRange(newTrap(nil, 0, meet), i*1000, 1); err != nil {
					t.Error(err)
				}
			})
		}
		done.Wait()
	})
}

func TestReadersThatAlternateReadNothingTwice(t *testing.T) {
	file := testkit.Layout{Level: 1, BlockBytes: 5000, SegmentBytes: 40_000}.Pack(t, book()[:120_000])
	counted := &countingFile{Reader: bytes.NewReader(file)}
	f, err := mdz.Open(counted, counted.Size())
	check(t, err)
	counted.read.Store(0)
	got := make([]byte, 700)
	for offset := 0; offset < 12_000; offset += len(got) {
		for start := 0; start < 120_000; start += 20_000 {
			_, err := f.ReadAt(got, int64(start+offset))
			check(t, err)
			same(t, "text", got, book()[start+offset:][:len(got)])
		}
	}
	if counted.read.Load() > counted.Size() {
		t.Errorf("read %d bytes of a file of %d", counted.read.Load(), counted.Size())
	}
}

func TestAPartlyAppendedFileGivesWhatIsSound(t *testing.T) {
	text := testkit.Prose(1, 1500)
	layout := testkit.Layout{Code: "D2", BlockBytes: 100, SegmentBytes: 500}
	first := layout.Pack(t, text[:600])
	file := slices.Concat(first, layout.Pack(t, text[600:]))
	for size := len(first) + 1; size < len(file); size++ {
		f, err := mdz.OpenPartial(bytes.NewReader(file), int64(size))
		expect(t, "OpenPartial", size, err, io.ErrUnexpectedEOF)
		if f == nil {
			t.Fatalf("cut to %d: no File", size)
		}
		want, _ := decompress(file[:size])
		var got bytes.Buffer
		_, err = f.WriteRange(&got, 0, int64(len(text)))
		check(t, err)
		same(t, "text", got.Bytes(), want)
		lines := slices.Collect(bytes.Lines(want))
		if last, err := f.LineOffset(f.Lines()); err != nil || int(last) != len(want)-len(lines[len(lines)-1]) {
			t.Fatalf("cut to %d: the last line starts at %d, %v", size, last, err)
		}
	}
}

func TestFineProgressAddsUpToTheText(t *testing.T) {
	for _, text := range [][]byte{book()[:300_000], make([]byte, 3*container.MaxBlockBytes)} {
		var fine, coarse int64
		calls := 0
		compress(t, text, mdz.WithProgress(func(n int64) { coarse += n }), mdz.WithFineProgress(func(n int64) {
			if n <= 0 {
				t.Errorf("a step of %d", n)
			}
			fine += n
			calls++
		}))
		if fine != int64(len(text)) || coarse != fine || calls < 2 {
			t.Errorf("of %d bytes heard %d, and %d in %d calls", len(text), coarse, fine, calls)
		}
	}
}

func TestReadFromGivesTheBytesOfWriteAcrossSegments(t *testing.T) {
	if testing.Short() {
		t.Skip("needs more than a whole segment")
	}
	for _, extra := range []int{0, 1, 2 << 20} {
		text := make([]byte, segment.TextBytes+extra)
		copy(text[segment.TextBytes-1000:], book())
		var file bytes.Buffer
		w := mdz.NewWriter(&file, mdz.WithThreads(2))
		n, err := w.ReadFrom(iotest.DataErrReader(bytes.NewReader(text)))
		check(t, errors.Join(err, w.Close()))
		same(t, "file", file.Bytes(), compress(t, text))
		if info := inspect(t, file.Bytes()); n != int64(len(text)) || info.TextBytes != n || len(info.Segments) != 1+min(extra, 1) {
			t.Errorf("%d bytes more than a segment: read %d into %+v", extra, n, info)
		}
	}
}
