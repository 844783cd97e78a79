package cli

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	// Work that ends sooner shows no bar.
	progressDelay    = 500 * time.Millisecond
	progressInterval = 100 * time.Millisecond
)

// A progress counts the input that has been dealt with.
type progress struct {
	done    atomic.Int64
	ended   chan struct{}
	drawing sync.WaitGroup
}

// startProgress starts a bar for the bytes of an input.
func startProgress(in *input, wanted bool) *progress { return startBar(in.name, in.size(), wanted) }

// startBar draws a bar only if it is wanted and standard error is a terminal. A total of -1 is unknown.
func startBar(name string, total int64, wanted bool) *progress {
	p := &progress{ended: make(chan struct{})}
	if wanted && isTerminal(os.Stderr) {
		p.drawing.Go(func() { p.draw(name, total) })
	}
	return p
}

func (p *progress) draw(name string, total int64) {
	bar := progressbar.NewOptions64(cmp.Or(total, -1),
		progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(printable(filepath.Base(name))),
		progressbar.OptionShowBytes(true), progressbar.OptionSetPredictTime(true), progressbar.OptionSetWidth(20))
	// A bar that cannot be drawn is no reason to stop the work.
	for wait, drawn := progressDelay, false; ; wait, drawn = progressInterval, true {
		select {
		case <-time.After(wait):
			_ = bar.Set64(p.done.Load())
			_ = bar.RenderBlank()
		case <-p.ended:
			if drawn {
				_ = bar.Clear()
			}
			return
		}
	}
}

func (p *progress) add(n int64) { p.done.Add(n) }

// stop clears the bar.
func (p *progress) stop() {
	close(p.ended)
	p.drawing.Wait()
}

// A progressReader counts what is read as dealt with.
type progressReader struct {
	io.Reader
	progress *progress
}

func (r progressReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	r.progress.add(int64(n))
	return n, err
}
