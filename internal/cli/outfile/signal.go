package outfile

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// unfinished is what a signal must see to before it ends the program.
var unfinished struct {
	sync.Mutex
	// files holds the drafts that have a hidden name, by that name.
	files    map[string]*os.File
	reprieve *Reprieve
}

var watching sync.Once

// watchSignals is called only when there is need, since it starts threads.
func watchSignals() {
	watching.Do(func() {
		unfinished.files = map[string]*os.File{}
		received := make(chan os.Signal, 1)
		for _, s := range [...]os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
			// Under nohup a signal is ignored, and must stay so.
			if !signal.Ignored(s) {
				signal.Notify(received, s)
			}
		}
		go endOnSignal(received)
	})
}

func endOnSignal(received <-chan os.Signal) {
	s := <-received
	unfinished.Lock()
	if r := unfinished.reprieve; r != nil {
		close(r.signalled)
		unfinished.Unlock()
		r.wait(received)
		unfinished.Lock()
	}
	// The lock is kept for good, so that no further draft takes a name.
	for path, file := range unfinished.files {
		// Windows removes no open file. There is no one left to tell of a failure.
		_ = file.Close()
		_ = os.Remove(path)
	}
	dieOf(s)
}

// A Reprieve holds off Ctrl-C, SIGTERM and SIGHUP, so that an output can be finished. There is one at a time.
type Reprieve struct {
	signalled, ended chan struct{}
}

// StartReprieve returns a Reprieve, which the caller must End.
func StartReprieve() *Reprieve {
	r := &Reprieve{signalled: make(chan struct{}), ended: make(chan struct{})}
	unfinished.Lock()
	unfinished.reprieve = r
	unfinished.Unlock()
	watchSignals()
	return r
}

// Signalled is closed when a signal has come.
func (r *Reprieve) Signalled() <-chan struct{} { return r.signalled }

// End lets a signal take its course. If one has come, End does not return.
func (r *Reprieve) End() {
	unfinished.Lock()
	unfinished.reprieve = nil
	unfinished.Unlock()
	close(r.ended)
	select {
	case <-r.signalled:
		select {}
	default:
	}
}

// wait returns when the reprieve ends, or the user insists. A signal that comes again
// at once is the same one, sent both to the process and to its group.
func (r *Reprieve) wait(received <-chan os.Signal) {
	first := time.Now()
	for {
		select {
		case <-r.ended:
			return
		case <-received:
			if time.Since(first) > time.Second {
				return
			}
		}
	}
}
