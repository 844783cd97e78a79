package mdz_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

func TestRangesLinesAndShardsMatchTheText(t *testing.T) {
	r := testkit.Random(1)
	for _, text := range [][]byte{testkit.Mixed(1, 9000), append(testkit.Prose(1, 3000), '\n'), []byte("\n\n"), []byte("x"), nil} {
		f, lines := open(t, tiny.Pack(t, text)), slices.Collect(bytes.Lines(text))
		if f.Size() != int64(len(text)) || f.Lines() != int64(len(lines)) {
			t.Fatalf("got %d bytes in %d lines", f.Size(), f.Lines())
		}
		check(t, iotest.TestReader(io.NewSectionReader(f, 0, f.Size()), text))
		for range 200 {
			offset, length := r.IntN(len(text)+10), r.IntN(1<<r.IntN(14))
			got, want := make([]byte, length), text[min(offset, len(text)):min(offset+length, len(text))]
			n, err := f.ReadAt(got, int64(offset))
			if same(t, "range", got[:n], want); (n < length) != errors.Is(err, io.EOF) {
				t.Fatalf("%d of %d bytes, %v", n, length, err)
			}
		}
		for line := range len(lines) + 3 {
			if got, err := f.LineOffset(int64(line + 1)); err != nil || int(got) != len(slices.Concat(lines[:min(line, len(lines))]...)) {
				t.Fatalf("line %d: got %d, %v", line+1, got, err)
			}
		}
		for _, n := range []int{1, 2, 7, 300} {
			var end int64
			for i := 1; i <= n; i++ {
				offset, length, err := f.Shard(i, n)
				if check(t, err); offset != end || length > 0 && offset > 0 && text[offset-1] != '\n' {
					t.Fatalf("shard %d of %d starts at %d", i, n, offset)
				}
				end += length
			}
			if end != f.Size() {
				t.Fatalf("%d shards cover %d bytes", n, end)
			}
		}
	}
}

func TestBadRangesAreErrors(t *testing.T) {
	f := open(t, compress(t, []byte("text")))
	_, readErr := f.ReadAt(make([]byte, 1), -1)
	_, lineErr := f.LineOffset(0)
	_, _, shardErr := f.Shard(3, 2)
	for _, err := range []error{readErr, lineErr, shardErr} {
		if !errors.Is(err, mdz.ErrOption) {
			t.Errorf("got %v", err)
		}
	}
	if n, err := f.WriteRange(io.Discard, math.MaxInt64, math.MaxInt64); n != 0 || err != nil {
		t.Errorf("far past the end: got %d, %v", n, err)
	}
}

type countingFile struct {
	*bytes.Reader
	read atomic.Int64
}

func (c *countingFile) ReadAt(p []byte, offset int64) (int, error) {
	c.read.Add(int64(len(p)))
	return c.Reader.ReadAt(p, offset)
}

func TestARangeReadsOneVocabularyAndOneBlock(t *testing.T) {
	file := testkit.Layout{SegmentBytes: 300_000}.Pack(t, book())
	counted := &countingFile{Reader: bytes.NewReader(file)}
	f, err := mdz.Open(counted, counted.Size())
	check(t, err)
	_, err = f.ReadAt(make([]byte, 100), 1_510_000)
	s := testkit.Segments(t, file)[5]
	if needed := s.BlocksOffset - s.Offset + s.Blocks[0].End(); err != nil || counted.read.Load() > needed+300 {
		t.Errorf("read %d bytes where %d are needed, %v", counted.read.Load(), needed, err)
	}
}

func TestReadAtFromManyGoroutines(t *testing.T) {
	f := open(t, testkit.Layout{SegmentBytes: 100_000}.Pack(t, book()[:400_000]))
	var group sync.WaitGroup
	for offset := int64(0); offset < 300_000; offset += 21_000 {
		group.Go(func() {
			got := make([]byte, 90_000)
			if _, err := f.ReadAt(got, offset); err != nil || !bytes.HasPrefix(book()[offset:], got) {
				t.Errorf("wrong at %d: %v", offset, err)
			}
		})
	}
	group.Wait()
}
