//go:build purego || race

package kernel

// These are the twins of unchecked.go. Tests with the race detector use them too, and so find any index out of range.

func item[T any, I index](s []T, i I) *T               { return &s[i] }
func eight[T any, I index](s []T, i I) *[8]T           { return (*[8]T)(s[i : i+8]) }
func sixteen[T any, I index](s []T, i I) *[16]T        { return (*[16]T)(s[i : i+16]) }
func move32(to []byte, at int, from []byte, start int) { copy(to[at:at+32], from[start:start+32]) }
func move64(to []byte, at int, from []byte, start int) { copy(to[at:at+64], from[start:start+64]) }
