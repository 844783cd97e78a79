// Package parallel spreads work over goroutines. Every function returns only
// when all its goroutines have ended, and the caller is one of the workers.
//
// If any of the work panics or calls runtime.Goexit, no more is started, and
// the same happens to the caller once the other workers have ended.
package parallel

import (
	"math/bits"
	"sync/atomic"
)

// For calls work for each index below n, on up to threads workers numbered from 0.
func For(threads, n int, work func(worker, index int)) {
	if min(threads, n) <= 1 {
		for i := range n {
			work(0, i)
		}
		return
	}
	var taken atomic.Int64
	run := func(worker int) {
		for {
			i := int(taken.Add(1)) - 1
			if i >= n {
				return
			}
			work(worker, i)
		}
	}
	takeAll := func() { taken.Store(int64(n)) }
	spawn(min(threads, n), run, takeAll)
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
