package cli

import (
	"os"
	"runtime/debug"
	"time"
)

// tuneCollector suits the garbage collector to a heap of a few large buffers
// and little garbage. By default it would run several times in the first
// milliseconds, as those buffers are made, and later let the heap double.
func tuneCollector() {
	const (
		atFirst    = 3200 // percent of the runtime's 4 MiB minimum
		afterwards = 25
	)
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(atFirst)
		time.AfterFunc(250*time.Millisecond, func() { debug.SetGCPercent(afterwards) })
	}
}
