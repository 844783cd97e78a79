// Package arena hands out large arrays from memory that is reused from one
// segment to the next. Touching fresh memory costs more than decoding into
// it, so the arena also asks the system for huge pages.
package arena

// Plain lists the element types that an arena holds: none has a pointer.
type Plain interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64 | ~[2]uint32 | ~[2]uint64 | ~[16]byte
}

// Make returns n zeroed elements that are valid until the arena is reset.
func Make[T Plain](a *Arena, n int) []T {
	s := Dirty[T](a, n)
	clear(s)
	return s
}

// Fit makes *buffer n elements long, moving it to a larger array of the arena
// if need be. Its contents are then unspecified.
func Fit[T Plain](a *Arena, buffer *[]T, n int) []T {
	if cap(*buffer) < n {
		*buffer = Dirty[T](a, n+n/4)
	}
	*buffer = (*buffer)[:n]
	return *buffer
}
