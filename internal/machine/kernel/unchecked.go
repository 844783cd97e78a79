//go:build !purego && !race

package kernel

import "unsafe"

// item returns &s[i]. Like the assembly, it relies on what the exported functions check or demand.
// What bounds checks cost the portable loops is mostly the registers that the lengths take.
func item[T any, I index](s []T, i I) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s)), uintptr(i)*unsafe.Sizeof(s[0])))
}

// eight returns the eight elements from s[i] on.
func eight[T any, I index](s []T, i I) *[8]T {
	return (*[8]T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s)), uintptr(i)*unsafe.Sizeof(s[0])))
}

// sixteen returns the sixteen elements from s[i] on.
func sixteen[T any, I index](s []T, i I) *[16]T {
	return (*[16]T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s)), uintptr(i)*unsafe.Sizeof(s[0])))
}

// An assignment of these compiles to vector moves in line, where one of a bare array would be a call.
type (
	bytes32 struct{ Bytes [32]byte }
	bytes64 struct{ Bytes [64]byte }
)

// move32 moves 32 bytes from from[start] on to to[at] on. Of those that it overwrites, it may move the old or the new.
func move32[T movable](to []T, at int, from []T, start int) {
	*(*bytes32)(unsafe.Pointer(item(to, at))) = *(*bytes32)(unsafe.Pointer(item(from, start)))
}

// move64 is like move32.
func move64[T movable](to []T, at int, from []T, start int) {
	*(*bytes64)(unsafe.Pointer(item(to, at))) = *(*bytes64)(unsafe.Pointer(item(from, start)))
}
