package cli

import (
	"math"
	"os"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/pkg/mdz"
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
		// The runtime does not count the pages of the program itself.
		programBytes = 8 << 20
	)
	arena.OwnProcess()
	limit := mdz.MemoryLimit()
	heapLimit := limit
	if given := givenMemory(command); given > 0 {
		limit = given
		heapLimit = given - programBytes
	}
	if limit < leastMemory {
		return // Only tiny jobs are let through, and so low a limit would have the collector run without pause.
	}
	if limit < math.MaxInt64 {
		debug.SetMemoryLimit(heapLimit)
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

// givenMemory returns 0 without --memory.
func givenMemory(command *cobra.Command) int64 {
	flag := command.Flags().Lookup(memoryFlag)
	if flag == nil || !flag.Changed {
		return 0
	}
	size, _ := parseSize(flag.Value.String()) // It was checked when it was set.
	return size
}
