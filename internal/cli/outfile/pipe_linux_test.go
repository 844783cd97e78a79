package outfile

import (
	"io"
	"os"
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
	out := Widening(w)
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
