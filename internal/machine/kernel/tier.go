package kernel

import (
	"fmt"
	"os"
)

// A tier is a set of processor features; each includes those before it.
// An architecture has names of its own for those that it has, and a bestTier.
type tier int

const (
	portable tier = iota
	vectors
	wideVectors
)

// capVariable names the highest tier that may be used.
const capVariable = "MDZ_CPU"

// active is a variable so that tests can run every tier on one machine.
var active, errCap = cappedTier(bestTier(), os.Getenv(capVariable))

// cappedTier takes the names of every architecture, so that one setting serves a mixed fleet.
func cappedTier(best tier, name string) (tier, error) {
	switch name {
	case "portable":
		return portable, nil
	case "avx2", "neon":
		return min(best, vectors), nil
	case "avx512", "":
		return best, nil
	default:
		return best, fmt.Errorf("%s is %q, but must be portable, avx2, avx512 or neon", capVariable, name)
	}
}

// CheckCap reports a value of MDZ_CPU that names no tier, and so caps nothing.
func CheckCap() error { return errCap }
