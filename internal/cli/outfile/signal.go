package outfile

import (
	"io/fs"
	"os"
	"os/signal"
	"sync"
	"syscall"
)

// unfinished is the temporary file to remove if a signal ends the program. There is one at a time.
var unfinished struct {
	sync.Mutex
	path string
}

var watchSignals = sync.OnceFunc(func() {
	received := make(chan os.Signal, 1)
	for _, s := range [...]os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		// Under nohup a signal is ignored, and must stay so.
		if !signal.Ignored(s) {
			signal.Notify(received, s)
		}
	}
	go func() {
		s := <-received
		unfinished.Lock() // For good, so that no further file is started.
		if unfinished.path != "" {
			_ = os.Remove(unfinished.path) // There is no one left to tell.
		}
		dieOf(s)
	}()
})

func createGuarded(path string, mode fs.FileMode) (*os.File, error) {
	watchSignals()
	unfinished.Lock()
	defer unfinished.Unlock()
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		unfinished.path = path
	}
	return f, err
}

func removeGuarded(path string) {
	unfinished.Lock()
	defer unfinished.Unlock()
	if unfinished.path == path {
		_ = os.Remove(path) // It is gone already if it was renamed.
		unfinished.path = ""
	}
}
