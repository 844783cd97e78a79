package mdz_test

import (
	"bytes"
	"errors"
	"io"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

const (
	leastMemory    = 32 << 20
	leastForParity = 108 << 20
)

func TestALimitThatTheTextFitsInKeepsItsBytes(t *testing.T) {
	text := book()[:700_000]
	limit := mdz.WithMemoryLimit(leastMemory)
	file := compress(t, text, limit, mdz.WithThreads(8))
	same(t, "file", file, compress(t, text))
	got, err := decompress(file, limit, mdz.WithThreads(8))
	check(t, err)
	same(t, "text", got, text)
}

func TestALowLimitShortensSegmentsAndStripes(t *testing.T) {
	if testing.Short() {
		t.Skip("needs several megabytes under parity")
	}
	text := testkit.Noise(1, 6<<20)
	file := compress(t, text, mdz.WithMemoryLimit(leastForParity), mdz.WithParity(2))
	if segments := inspect(t, file).Segments; len(segments) < 2 {
		t.Errorf("got %+v", segments)
	}
	if stripes := bytes.Count(file, []byte(container.Mark+string(container.KindParity))); stripes < 2 {
		t.Errorf("got %d stripes", stripes)
	}
	file[len(file)/3] ^= 1
	got, _, err := recoverText(file)
	check(t, err)
	same(t, "repaired text", got, text)
}

func TestParityUnderALowLimitTakesOnlyAShortText(t *testing.T) {
	for size, want := range map[int]error{2000: nil, 500_000: mdz.ErrLimit} {
		w := mdz.NewWriter(io.Discard, mdz.WithMemoryLimit(leastForParity-1), mdz.WithParity(10))
		_, err := w.Write(testkit.Noise(1, size))
		if err = errors.Join(err, w.Close()); !errors.Is(err, want) {
			t.Errorf("%d bytes: got %v", size, err)
		}
	}
}

func TestTooLowALimitIsRefusedByName(t *testing.T) {
	if err := mdz.NewWriter(io.Discard, mdz.WithMemoryLimit(leastMemory-1)).Close(); !errors.Is(err, mdz.ErrOption) {
		t.Errorf("as an option: got %v", err)
	}
	long := book()[:200_000]
	file := compress(t, long)
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(leastMemory - 1))
	if got := mdz.MemoryLimit(); got != leastMemory-1 {
		t.Errorf("the default limit is %d", got)
	}
	w := mdz.NewWriter(io.Discard)
	_, err := w.Write(long)
	check(t, err)
	_, readErr := decompress(file)
	_, rangeErr := open(t, file).WriteRange(io.Discard, 0, 1)
	for _, err := range []error{w.Close(), readErr, rangeErr} {
		if !errors.Is(err, mdz.ErrLimit) || !strings.Contains(err.Error(), "GOMEMLIMIT") {
			t.Errorf("got %v", err)
		}
	}
	got, err := decompress(compress(t, long[:1000]))
	check(t, err)
	same(t, "a short text", got, long[:1000])
}
