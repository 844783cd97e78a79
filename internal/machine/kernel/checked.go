//go:build purego || race

package kernel

// These are the twins of unchecked.go. Tests with the race detector use them too, and so find any index out of range.

func item[T any, I index](s []T, i I) *T        { return &s[i] }
func eight[T any, I index](s []T, i I) *[8]T    { return (*[8]T)(s[i : i+8]) }
func sixteen[T any, I index](s []T, i I) *[16]T { return (*[16]T)(s[i : i+16]) }
func thirtyTwo(s []byte, i int) *[32]byte       { return (*[32]byte)(s[i : i+32]) }
