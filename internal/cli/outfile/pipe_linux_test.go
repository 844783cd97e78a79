//go:build !purego

package outfile

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestPipeIsWidenedOnlyForMuchOutput(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	received := make(chan int64)
	go func() {
		n, _ := io.Copy(io.Discard, r)
		_ = r.Close()
		received <- n
	}()
	out := Stream(w)
	sizeAfter := func(bytes int) int {
		if _, err := out.Write(make([]byte, bytes)); err != nil {
			t.Fatal(err)
		}
		size, err := unix.FcntlInt(w.Fd(), unix.F_GETPIPE_SZ, 0)
		if err != nil {
			t.Fatal(err)
		}
		return size
	}
	atFirst := sizeAfter(0)
	if size := sizeAfter(usualPipeBytes); size != atFirst {
		t.Errorf("a short output changed the pipe from %d to %d bytes", atFirst, size)
	}
	widened := sizeAfter(1)
	if _, err := unix.FcntlInt(w.Fd(), unix.F_SETPIPE_SZ, widePipeBytes); err == nil && widened != widePipeBytes {
		t.Errorf("the pipe holds %d bytes, and could hold %d", widened, widePipeBytes)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	if n := <-received; n != usualPipeBytes+1 {
		t.Errorf("%d bytes arrived, want %d", n, usualPipeBytes+1)
	}
}

// Some writes fit in the pipe, some in part and some not at all.
func TestEveryByteArrivesInOrderThroughEitherKindOfPipe(t *testing.T) {
	text := make([]byte, 6*widePipeBytes)
	_, _ = rand.NewChaCha8([32]byte{}).Read(text)
	named := func() (r, w *os.File, err error) {
		path := filepath.Join(t.TempDir(), "pipe")
		err = unix.Mkfifo(path, 0o600)
		r, readErr := os.OpenFile(path, os.O_RDONLY|unix.O_NONBLOCK, 0)
		w, writeErr := os.OpenFile(path, os.O_WRONLY, 0)
		return r, w, errors.Join(err, readErr, writeErr)
	}
	for name, open := range map[string]func() (r, w *os.File, err error){"unnamed": os.Pipe, "named": named} {
		r, w, err := open()
		if err != nil {
			t.Fatal(err)
		}
		w.Fd() // This makes it block, as standard output does.
		received := make(chan []byte)
		go func() {
			got, _ := io.ReadAll(io.LimitReader(r, int64(len(text))))
			_ = r.Close()
			received <- got
		}()
		out := Stream(w)
		for rest, size := text, 0; len(rest) > 0; rest, size = rest[size:], min(3*size+1, len(rest)-size) {
			if n, err := out.Write(rest[:size]); n != size || err != nil {
				t.Fatalf("%s: wrote %d of %d bytes: %v", name, n, size, err)
			}
		}
		if got := <-received; !bytes.Equal(got, text) {
			t.Errorf("%s: %d bytes arrived, which are not the %d written", name, len(got), len(text))
		}
		if n, err := out.Write(text); n != 0 || !errors.Is(err, unix.EPIPE) {
			t.Errorf("%s: with no reader, wrote %d bytes: %v", name, n, err)
		}
		_ = w.Close()
	}
}
