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

// Clone returns a copy of s that lives in the arena.
func Clone[T Plain](a *Arena, s []T) []T {
	clone := Dirty[T](a, len(s))
	copy(clone, s)
	return clone
}

// Grow returns s with room to append n elements, moving it to a larger array of the arena if need be.
func Grow[T Plain](a *Arena, s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return append(Dirty[T](a, 2*len(s)+n)[:0], s...)
}
