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

// thirtyTwo returns the thirty-two bytes from s[i] on.
func thirtyTwo(s []byte, i int) *[32]byte {
	return (*[32]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(s)), i))
}
