package cli

import (
	"math"
	"os"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/machine/arena"
)

const memoryFlag = "memory"

// tuneMemory suits the garbage collector to a heap of a few large buffers
// and little garbage. By default it would run several times in the first
// milliseconds, as those buffers are made, and later let the heap double.
func tuneMemory(command *cobra.Command, _ []string) {
	const (
		atFirst    = 3200 // percent of the runtime's 4 MiB minimum
		afterwards = 25
		// Under a lower limit there is no room for the garbage of the first moments.
		roomy = 1 << 30
	)
	arena.OwnProcess()
	var r reading
	if flag := command.Flags().Lookup(memoryFlag); flag != nil && flag.Changed {
		r.memory, _ = parseSize(flag.Value.String()) // It was checked when it was set.
	}
	limit := r.memoryLimit()
	if limit < math.MaxInt64 {
		debug.SetMemoryLimit(limit)
	}
	switch {
	case os.Getenv("GOGC") != "":
	case limit < roomy:
		debug.SetGCPercent(afterwards)
	default:
		debug.SetGCPercent(atFirst)
		time.AfterFunc(250*time.Millisecond, func() { debug.SetGCPercent(afterwards) })
	}
}
