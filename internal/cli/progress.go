package cli

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/term"

	"github.com/mdz/mdz/internal/input/format"
)

const (
	// Work that ends sooner shows no bar.
	progressDelay    = 500 * time.Millisecond
	progressInterval = 100 * time.Millisecond
)

// A progress counts the input that has been dealt with.
type progress struct {
	done atomic.Int64
	// ended is nil if no bar is drawn, or none any longer.
	ended   chan struct{}
	drawing sync.WaitGroup
}

// startProgress starts a bar for the bytes of an input.
func startProgress(in *input, wanted bool) *progress { return startBar(in.name, in.size(), wanted) }

// startBar draws a bar only if it is wanted and standard error is a terminal. A total of -1 is unknown.
func startBar(name string, total int64, wanted bool) *progress {
	p := &progress{}
	if wanted && isTerminal(os.Stderr) {
		p.ended = make(chan struct{})
		p.drawing.Go(func() { p.draw(newGauge(printable(filepath.Base(name)), total)) })
	}
	return p
}

// draw ignores its errors: a bar that cannot be drawn is no reason to stop the work.
func (p *progress) draw(g gauge) {
	timer := time.NewTimer(progressDelay)
	defer timer.Stop()
	drawn := false
	for {
		select {
		case <-timer.C:
			_, _ = os.Stderr.WriteString("\r" + g.line(p.done.Load(), barColumns()))
			drawn = true
			timer.Reset(progressInterval)
		case <-p.ended:
			if drawn {
				_, _ = os.Stderr.WriteString("\r" + strings.Repeat(" ", barColumns()) + "\r")
			}
			return
		}
	}
}

// barColumns leaves the last column free, since some terminals wrap as soon as it is written.
func barColumns() int {
	columns, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil || columns < 1 {
		columns = helpColumns
	}
	return columns - 1
}

func (p *progress) add(n int64) { p.done.Add(n) }

// stop clears the bar. Calling it again does nothing.
func (p *progress) stop() {
	if p.ended != nil {
		close(p.ended)
		p.drawing.Wait()
		p.ended = nil
	}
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

type progressReaderAt struct {
	io.ReaderAt
	progress *progress
}

func (r progressReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.ReaderAt.ReadAt(p, offset)
	r.progress.add(int64(n))
	return n, err
}

// countedBy has what is read of an input move a bar. A regular file becomes an
// io.SectionReader, in which an mdz.Reader loads the next segment while it unpacks this one.
func (s stored) countedBy(bar *progress, in *input) stored {
	at, seekable := in.offset()
	if !seekable || s.format != format.MDZ {
		return stored{progressReader{s.Reader, bar}, s.format}
	}
	_, _ = in.Seek(0, io.SeekEnd) // Whoever shares the descriptor finds it read. It has just been sought in.
	return stored{io.NewSectionReader(progressReaderAt{in.File, bar}, at, math.MaxInt64-at), s.format}
}
