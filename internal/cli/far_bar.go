package cli

import (
	"io"
	"os"
	"sync"
)

// transferBar is the bar of commands that have none for local files, since only a transfer makes them slow.
var transferBar sharedBar

// A sharedBar shows one file at a time, and makes way for anything else that is written to the terminal.
type sharedBar struct {
	mu    sync.Mutex
	shown *progress
}

// start returns nil if another file has the bar.
func (b *sharedBar) start(name string, total int64) *progress {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.shown != nil {
		return nil
	}
	b.shown = startBar(name, total, true)
	return b.shown
}

func (b *sharedBar) stop(bar *progress) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if bar != nil && bar == b.shown {
		bar.stop()
		b.shown = nil
	}
}

// makeWay clears the bar for the rest of its file.
func (b *sharedBar) makeWay() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.shown != nil {
		b.shown.stop()
	}
}

// ahead returns a writer to standard output for which the bar makes way.
func (b *sharedBar) ahead(out io.Writer) io.Writer {
	if far == nil || !isTerminal(os.Stdout) {
		return out
	}
	return barClearer{out, b}
}

type barClearer struct {
	io.Writer
	bar *sharedBar
}

func (w barClearer) Write(p []byte) (int, error) {
	w.bar.makeWay()
	return w.Writer.Write(p)
}
