// Package memory finds out how much memory the process may use.
package memory

import (
	"math"
	"runtime/debug"
	"sync"
)

// Unlimited is the size of a limit that is not set.
const Unlimited = math.MaxInt64

// A Limit is a number of bytes, and the name by which a user knows the setting that gives it.
type Limit struct {
	Bytes  int64
	Origin string
}

// The system is asked once. A program may change the runtime's limit at any time, and that one is cheap to read.
var cachedSystemLimit = sync.OnceValue(systemLimit)

// Detect returns the lowest of the runtime's limit and those that the system sets.
func Detect() Limit {
	return lower(cachedSystemLimit(), Limit{debug.SetMemoryLimit(-1), "GOMEMLIMIT"})
}

func lower(a, b Limit) Limit {
	if b.Bytes < a.Bytes {
		return b
	}
	return a
}
