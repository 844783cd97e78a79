package mdz_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

func TestJoinedFilesReadAsOne(t *testing.T) {
	got, err := decompress(slices.Concat(compress(t, []byte("one ")), compress(t, nil), compress(t, []byte("two"), mdz.WithParity(5))))
	check(t, err)
	same(t, "text", got, []byte("one two"))
}

func TestEmptyInputIsAValidFile(t *testing.T) {
	file := compress(t, nil)
	if text, err := decompress(file); len(file) == 0 || len(text) != 0 || err != nil || open(t, file).Size() != 0 {
		t.Errorf("got %q, %v from %x", text, err, file)
	}
}

func TestJunkAfterTheEndIsReportedAfterTheText(t *testing.T) {
	for _, junk := range []string{"\x00\x00junk", "junk and more junk", "\x89MD"} {
		if text, err := decompress(append(compress(t, []byte("text")), junk...)); string(text) != "text" || !errors.Is(err, mdz.ErrCorrupt) {
			t.Errorf("%q: got %q, %v", junk, text, err)
		}
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for start, name := range map[string]string{"\x1f\x8b\x08": "gzip", "\x28\xb5\x2f\xfd\x00": "zstd", "\xfd7zXZ\x00": "xz", "BZh91": "bzip2", "hi": "not an mdz"} {
		if _, err := decompress([]byte(start)); !errors.Is(err, mdz.ErrFormat) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestLaterFormatsAreAClearError(t *testing.T) {
	file := compress(t, []byte("text"))
	for name, at := range map[string]int{"version": 4, "section kind": 7, "segment method": 18} {
		later := bytes.Clone(file)
		later[at] = 'Q'
		if _, err := decompress(testkit.Reseal(later)); !errors.Is(err, mdz.ErrUnsupported) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAnUnknownSkippableSectionIsSkipped(t *testing.T) {
	file := compress(t, []byte("text"))
	end := bytes.LastIndex(file, []byte(container.Mark))
	extra := container.Seal(binary.LittleEndian.AppendUint32(make([]byte, container.HeaderBytes), container.HeaderBytes+4), 'x')
	file[end+container.HeaderBytes] = byte(len(extra))
	file = append(testkit.Reseal(file), extra...)
	if agree(t, file, []byte("text"), false); open(t, file).Size() != 4 {
		t.Error("the index was not found")
	}
}

func TestCutShortAnywhereIsAnError(t *testing.T) {
	text := testkit.Prose(1, 1500)
	file := testkit.Layout{Code: "D2", BlockBytes: 200, SegmentBytes: 800, Parity: 1}.Pack(t, text)
	for size := range len(file) {
		got, err := decompress(file[:size])
		_, openErr := mdz.Open(bytes.NewReader(file), int64(size))
		_, inspectErr := mdz.Inspect(bytes.NewReader(file[:size]))
		_, searchErr := search(newSearcher(t, mdz.Query{Patterns: []string{"zzz"}}).Search, bytes.NewReader(file[:size]))
		for _, err := range []error{err, openErr, inspectErr, searchErr} {
			if !errors.Is(err, io.ErrUnexpectedEOF) || !errors.Is(err, mdz.ErrCorrupt) || !bytes.HasPrefix(text, got) {
				t.Fatalf("cut to %d: got %d bytes, %v", size, len(got), err)
			}
		}
	}
}

func TestATinyFileThatClaimsAHugeSizeIsRefusedBeforeAllocating(t *testing.T) {
	section := func(bodyBytes uint32) []byte {
		header := binary.LittleEndian.AppendUint64([]byte(container.Mark+"S"), uint64(bodyBytes))
		return append([]byte("\x89MDZ\x01"), binary.LittleEndian.AppendUint16(header, uint16(checksum.Of(header)))...)
	}
	head := func(method int64, blocks int, textBytes, packedBytes int64) []byte {
		h := container.Head{Method: method}
		for range blocks {
			h.Add(container.Block{Text: container.Extent{Bytes: textBytes, Open: true}, PackedBytes: packedBytes})
		}
		return append([]byte("\x89MDZ\x01"), h.Section()...)
	}
	words := container.Head{Method: segment.Words, Model: []byte("\x02D2\x00\x00\x00\xff\xff\xff\xff\x0f\x00\x00")}
	for name, c := range map[string]struct {
		file []byte
		want error
	}{
		"section":            {section(1<<32 - 1), mdz.ErrLimit},
		"section, in limits": {section(container.MaxBodyBytes), io.ErrUnexpectedEOF},
		"block text":         {head(segment.Zstd, 1, 1<<40, 10), mdz.ErrLimit},
		"packed block":       {head(segment.Stored, 1, 10, 1<<40), mdz.ErrLimit},
		"segment":            {head(segment.Zstd, 65, 1<<20, 10), mdz.ErrLimit},
		"vocabulary":         {testkit.Frame(t, words, []byte{3}, []byte("a")), mdz.ErrLimit},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := decompress(c.file)
		if runtime.ReadMemStats(&after); !errors.Is(err, c.want) || after.TotalAlloc-before.TotalAlloc > 10<<20 {
			t.Errorf("%s: got %v after allocating %d bytes", name, err, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestWrongTextUnderRightBlockChecksumsIsCaught(t *testing.T) {
	file := compress(t, []byte("text"))
	file[20] ^= 1 // In the checksum of the text.
	file = testkit.Reseal(file)
	if _, err := decompress(file); !errors.Is(err, mdz.ErrCorrupt) {
		t.Errorf("got %v", err)
	}
	if _, recovery, err := recoverText(file); err != nil || len(recovery.Unverified) != 1 {
		t.Errorf("got %+v, %v", recovery, err)
	}
}

func TestMaxOutputStopsABomb(t *testing.T) {
	const size = 3 << 20
	file := compress(t, make([]byte, size))
	for limit, want := range map[int64]error{size: nil, size - 1: mdz.ErrLimit, 0: mdz.ErrLimit} {
		option := mdz.WithMaxOutput(limit)
		text, err := decompress(file, option)
		recovered, _, recoverErr := recoverText(file, option)
		_, rangeErr := open(t, file, option).WriteRange(io.Discard, 0, 1<<40)
		_, searchErr := search(newSearcher(t, mdz.Query{Patterns: []string{"x"}}, option).Search, bytes.NewReader(file))
		for _, err := range []error{err, recoverErr, rangeErr, searchErr} {
			if !errors.Is(err, want) || int64(max(len(text), len(recovered))) > limit {
				t.Errorf("limit %d: got %d and %d bytes, %v", limit, len(text), len(recovered), err)
			}
		}
	}
}

func TestCloseTwiceAndWriteAfterFlush(t *testing.T) {
	var file bytes.Buffer
	w := mdz.NewWriter(&file)
	var r *mdz.Reader
	for _, piece := range []string{"first ", "second"} {
		_, err := io.WriteString(w, piece)
		check(t, errors.Join(err, w.Flush(), w.Flush()))
		if r == nil {
			r, err = mdz.NewReader(&file)
			check(t, err)
		}
		// The reader must return what was flushed without asking for more.
		got := make([]byte, 100)
		n, err := r.Read(got)
		check(t, err)
		same(t, "flushed text", got[:n], []byte(piece))
	}
	check(t, errors.Join(w.Close(), w.Close(), w.Flush()))
	if _, err := r.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("at the end: got %v", err)
	}
	check(t, errors.Join(r.Close(), r.Close()))
	_, writeErr := w.Write([]byte("x"))
	if _, err := r.Read(make([]byte, 1)); !errors.Is(err, mdz.ErrClosed) || !errors.Is(writeErr, mdz.ErrClosed) {
		t.Errorf("after Close: got %v and %v", err, writeErr)
	}
}

func TestResetStartsAfresh(t *testing.T) {
	w := mdz.NewWriter(io.Discard, mdz.WithLevel(3))
	r, err := mdz.NewReader(bytes.NewReader(compress(t, book()[:300_000])))
	check(t, err)
	for _, text := range [][]byte{book()[:200_000], testkit.Mixed(1, 50_000), nil} {
		_, writeErr := w.Write([]byte("abandoned"))
		_, _ = r.Read(make([]byte, 10))
		var file bytes.Buffer
		w.Reset(&file)
		_, err := w.Write(text)
		if check(t, errors.Join(err, w.Close())); writeErr != nil && !errors.Is(writeErr, mdz.ErrClosed) {
			t.Fatal(writeErr)
		}
		same(t, "file", file.Bytes(), compress(t, text, mdz.WithLevel(3)))
		check(t, r.Reset(iotest.OneByteReader(&file)))
		check(t, iotest.TestReader(r, text))
	}
}

// A bubble does not end while a goroutine that was started in it is left.
func TestADroppedReaderOrWriterLeavesNoGoroutine(t *testing.T) {
	files := [][]byte{compress(t, book()), compress(t, make([]byte, 9<<20))}
	synctest.Test(t, func(t *testing.T) {
		for _, file := range files {
			r, err := mdz.NewReader(bytes.NewReader(file), mdz.WithThreads(4))
			check(t, err)
			_, err = r.Read(make([]byte, 10))
			check(t, err)
		}
		w := mdz.NewWriter(io.Discard, mdz.WithThreads(4))
		_, err := w.Write(book()[:300_000])
		check(t, errors.Join(err, w.Flush()))
	})
}

func TestBadOptionsAreReported(t *testing.T) {
	for i, option := range []mdz.Option{mdz.WithLevel(0), mdz.WithLevel(10), mdz.WithParity(51), mdz.WithThreads(-1), mdz.WithDecoder(9), mdz.WithMaxOutput(-1)} {
		_, err := decompress(compress(t, nil), option)
		if closeErr := mdz.NewWriter(io.Discard, option).Close(); !errors.Is(err, mdz.ErrOption) || !errors.Is(closeErr, mdz.ErrOption) {
			t.Errorf("option %d: got %v and %v", i, err, closeErr)
		}
	}
}

func TestAMemberEndsWhenItsIndexIsFull(t *testing.T) {
	var file bytes.Buffer
	w := container.NewWriter(&file, 0)
	one := testkit.Segments(t, compress(t, []byte("x")))[0]
	block := append(binary.LittleEndian.AppendUint32(nil, one.Blocks[0].Sum), 'x')
	const segments = 1<<16 + 5
	for range segments {
		check(t, w.Write(&one.Head, [][]byte{block}))
	}
	check(t, w.Close())
	if text, err := decompress(file.Bytes()); err != nil || len(text) != segments || open(t, file.Bytes()).Size() != segments {
		t.Errorf("got %d bytes, %v", len(text), err)
	}
}
