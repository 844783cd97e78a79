//go:build purego || race

package kernel

import "math/bits"

// These are the twins of unchecked.go. Tests with the race detector use them too, and so find any index out of range.

func item[T any, I index](s []T, i I) *T                    { return &s[i] }
func eight[T any, I index](s []T, i I) *[8]T                { return (*[8]T)(s[i : i+8]) }
func sixteen[T any, I index](s []T, i I) *[16]T             { return (*[16]T)(s[i : i+16]) }
func move32[T movable](to []T, at int, from []T, start int) { moveBytes(to, at, from, start, 32) }
func move64[T movable](to []T, at int, from []T, start int) { moveBytes(to, at, from, start, 64) }

func moveBytes[T movable](to []T, at int, from []T, start, bytes int) {
	n := bytes / (bits.Len32(uint32(^T(0))) / 8)
	copy(to[at:at+n], from[start:start+n])
}
