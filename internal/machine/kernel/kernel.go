// Package kernel holds the inner loops. A kernel such as Pack has these parts:
//
//   - pack.go has the exported function and packPortable, the twin that all other forms must agree with.
//   - The exported function calls pack, which each architecture defines. Where there is assembly,
//     as in pack_amd64.s, pack_amd64.go chooses between that and the twin by the active tier.
//   - Elsewhere pack just calls the twin, in x86_other.go if only amd64 has assembly, and otherwise in dispatch_other.go.
//
// Assembly checks no bounds, nor do the twins where they index through unchecked.go. The exported
// functions check lengths for both, and their comments give the room that they need.
package kernel

import "encoding/binary"

func load64(b []byte, at int) uint64 { return binary.LittleEndian.Uint64(b[at : at+8]) }

// peek64 is load64 without the check.
func peek64[I index](b []byte, at I) uint64 { return binary.LittleEndian.Uint64(eight(b, at)[:]) }

type index interface {
	~int | ~uint | ~uint32 | ~uint64
}

type movable interface{ byte | uint32 }

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
