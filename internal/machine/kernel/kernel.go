// Package kernel holds the inner loops. Each has a portable form, in the file
// named after it, and most have assembly beside it that is chosen at run time.
//
// Assembly checks no bounds. The exported functions check lengths for it, and
// their comments give the room that they need.
package kernel

import "encoding/binary"

// A tier is a set of processor features; each includes those before it.
type tier int

const (
	portable tier = iota
	avx2          // with BMI1, BMI2, POPCNT and LZCNT
	avx512        // F, BW, VL, VBMI, VBMI2 and VPCLMULQDQ
)

// active is a variable so that tests can run every tier on one machine.
var active = bestTier()

func load64(b []byte, at int) uint64 { return binary.LittleEndian.Uint64(b[at : at+8]) }
