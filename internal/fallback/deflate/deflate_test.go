package deflate_test

import (
	"bytes"
	"testing"

	"github.com/mdz/mdz/internal/fallback/deflate"
	"github.com/mdz/mdz/internal/testkit"
)

// Expand is the standard library's decoder, so this checks the encoder against it.
func FuzzRoundTrip(f *testing.F) {
	for size := 1; size < 600; size += 1 + size/40 {
		f.Add(bytes.Repeat([]byte{'a'}, size))
	}
	f.Add(testkit.Mixed(1, deflate.MaxBytes))
	f.Add(testkit.Noise(1, deflate.MaxBytes))
	f.Add(append(testkit.Noise(1, deflate.WindowBytes), testkit.Noise(1, 10)...))
	f.Add(append(testkit.Noise(1, deflate.WindowBytes+1), testkit.Noise(1, 10)...))
	f.Fuzz(func(t *testing.T, text []byte) {
		text = text[:min(len(text), deflate.MaxBytes)]
		got, ok := deflate.Expand(deflate.Compress(text), make([]byte, len(text)+1))
		if testkit.Same(t, "text", got, text); !ok {
			t.Error("the stream is not well formed")
		}
	})
}
