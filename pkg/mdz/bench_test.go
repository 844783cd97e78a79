package mdz_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

var messageSizes = []int{200, 2000, 100_000}

// messageReading returns a function that unpacks a message with the same Reader each time.
func messageReading(t testing.TB, size int) func() {
	file := compress(t, book()[:size])
	var r mdz.Reader
	var source bytes.Reader
	return func() {
		source.Reset(file)
		check(t, r.Reset(&source))
		_, err := r.WriteTo(io.Discard)
		check(t, errors.Join(err, r.Close()))
	}
}

// messageWriting returns a function that packs a message with the same Writer each time.
func messageWriting(t testing.TB, size int) func() {
	var w mdz.Writer
	return func() {
		w.Reset(io.Discard)
		_, err := w.Write(book()[:size])
		check(t, errors.Join(err, w.Close()))
	}
}

// The least of several messages counts, since a pool may drop its contents at any time.
func TestAWarmReaderOrWriterAllocatesLittle(t *testing.T) {
	for name, message := range map[string]func(){"Reader": messageReading(t, 200), "Writer": messageWriting(t, 200)} {
		least := uint64(math.MaxUint64)
		for range 10 {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			message()
			runtime.ReadMemStats(&after)
			least = min(least, after.TotalAlloc-before.TotalAlloc)
		}
		if least >= 16_000 {
			t.Errorf("a %s allocates %d bytes for a message", name, least)
		}
	}
}

func benchmarkWarm(b *testing.B, prepare func(testing.TB, int) func()) {
	for _, size := range messageSizes {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			message := prepare(b, size)
			message()
			b.SetBytes(int64(size))
			b.ReportAllocs()
			for b.Loop() {
				message()
			}
		})
	}
}

func BenchmarkWarmReader(b *testing.B) { benchmarkWarm(b, messageReading) }
func BenchmarkWarmWriter(b *testing.B) { benchmarkWarm(b, messageWriting) }

func BenchmarkWriteTo(b *testing.B) {
	file := bytes.Repeat(compress(b, book()), 8)
	for name, source := range map[string]func() io.Reader{
		"file":   func() io.Reader { return bytes.NewReader(file) },
		"stream": func() io.Reader { return bytes.NewBuffer(file) },
	} {
		b.Run(name, func(b *testing.B) {
			var r mdz.Reader
			for b.Loop() {
				check(b, r.Reset(source()))
				n, err := r.WriteTo(io.Discard)
				check(b, err)
				b.SetBytes(n)
			}
		})
	}
}

// Sequential readers take turns, each in a segment of its own.
func BenchmarkReadAt(b *testing.B) {
	const segmentBytes, readBytes = 750_000, 4 << 10
	f := open(b, testkit.Layout{SegmentBytes: segmentBytes}.Pack(b, book()))
	for _, readers := range []int{1, 2, 4} {
		b.Run(fmt.Sprint(readers, "_readers"), func(b *testing.B) {
			p := make([]byte, readBytes)
			b.SetBytes(readBytes)
			for i := 0; b.Loop(); i++ {
				step := i / readers % (segmentBytes / readBytes)
				_, err := f.ReadAt(p, int64(i%readers*segmentBytes+step*readBytes))
				check(b, err)
			}
		})
	}
}
