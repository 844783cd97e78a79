package outfile

import (
	"io"
	"os"
)

const (
	// A pipe holds usualPipeBytes unless it is asked for more. A writer of much then sleeps and
	// is woken again for every few pages, which takes longer than to unpack them.
	usualPipeBytes = 64 << 10
	// widePipeBytes is the most that Linux gives to any user by default.
	widePipeBytes = 1 << 20
)

// Widening returns a writer to a file. If that is a pipe, it asks for a wider one once it has more to
// write than a usual one holds. A short output never asks, since a user's pipes share one allowance.
func Widening(file *os.File) io.Writer { return &widening{file: file} }

type widening struct {
	file    *os.File
	written int // counted only until the pipe is widened
}

func (w *widening) Write(p []byte) (int, error) {
	if w.written <= usualPipeBytes {
		w.written += len(p)
		if w.written > usualPipeBytes {
			widenPipe(w.file)
		}
	}
	return w.file.Write(p)
}
