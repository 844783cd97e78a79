// Package parallel spreads work over goroutines. Every function returns only
// when all its goroutines have ended, and the caller is one of the workers.
package parallel

import (
	"math/bits"
	"sync"
	"sync/atomic"
)

// For calls work for each index below n, on up to threads workers numbered from 0.
func For(threads, n int, work func(worker, index int)) {
	var next atomic.Int64
	spawn(min(threads, n), func(worker int) {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(worker, i)
		}
	})
}

// Do runs the tasks on up to threads workers, starting them in order.
func Do(threads int, tasks ...func()) {
	For(threads, len(tasks), func(_, i int) { tasks[i]() })
}

// Share returns the bounds of one of parts nearly equal runs of n items.
func Share[N int | int64](n N, part, parts int) (from, to N) {
	bound := func(i int) N {
		high, low := bits.Mul64(uint64(n), uint64(i))
		quotient, _ := bits.Div64(high, low, uint64(parts))
		return N(quotient)
	}
	return bound(part), bound(part + 1)
}

func spawn(workers int, run func(worker int)) {
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { run(worker) })
	}
	run(0)
	group.Wait()
}
