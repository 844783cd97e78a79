package mdz_test

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"runtime/debug"
	"sync"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestWritersShareALimitThatWasFound(t *testing.T) {
	const limit = 128 << 20
	text := testkit.Noise(1, 2200<<10)
	before := liveBytes()
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(limit))

	// One goroutine serves them all, so none may wait for one that is idle.
	writers := make([]*mdz.Writer, 8)
	for i := range writers {
		writers[i] = mdz.NewWriter(io.Discard, mdz.WithLevel(1))
		_, err := writers[i].Write(text)
		check(t, err)
	}
	if held := liveBytes() - before; held > limit {
		t.Errorf("the Writers hold %d MiB", held>>20)
	}
	var closing sync.WaitGroup
	for _, w := range writers {
		closing.Go(func() {
			if err := w.Close(); err != nil {
				t.Error(err)
			}
		})
	}
	closing.Wait()
	if held := liveBytes() - before; held > limit {
		t.Errorf("the closed Writers hold %d MiB", held>>20)
	}
	same(t, "a file that is written after them", compress(t, text), compress(t, text, mdz.WithMemoryLimit(limit)))
	runtime.KeepAlive(writers)
}

func TestAWriterThatWritesToAnotherDoesNotWaitForItself(t *testing.T) {
	if testing.Short() {
		t.Skip("needs more than a segment")
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(leastMemory))
	text := testkit.Noise(1, 6<<20)
	var file bytes.Buffer
	outer := mdz.NewWriter(&file)
	inner := mdz.NewWriter(outer)
	_, err := inner.Write(text)
	check(t, errors.Join(err, inner.Close(), outer.Close()))
	once, err := decompress(file.Bytes())
	check(t, err)
	twice, err := decompress(once)
	check(t, err)
	same(t, "text", twice, text)
}

func TestTheLibraryForcesNoCollection(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a text that outgrows its room")
	}
	var before, after runtime.MemStats
	text := testkit.Log(1, 3<<20)
	runtime.ReadMemStats(&before)
	file := compress(t, text, mdz.WithMemoryLimit(leastMemory))
	runtime.ReadMemStats(&after)
	if forced, segments := after.NumForcedGC-before.NumForcedGC, len(inspect(t, file).Segments); forced > 0 || segments < 2 {
		t.Errorf("%d collections were forced for %d segments", forced, segments)
	}
}
