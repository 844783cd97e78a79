// Package arena hands out large arrays from memory that is reused from one
// segment to the next. Touching fresh memory costs more than decoding into
// it, so the arena also asks the system for huge pages.
//
// The memory is the garbage collector's, so an array stays valid for as long as anything refers to it.
package arena

import (
	"sync"
	"sync/atomic"
)

// An Arena is safe for concurrent use, but for Reset and Within. The zero Arena is ready.
type Arena struct {
	mu       sync.Mutex
	store    store
	expected int
	// Thrifty takes no more memory than each array needs, which is slower.
	Thrifty bool
	values  []resetter

	// outer is set in an arena that Inner made. The first lent of the inner ones are in use.
	outer *Arena
	inner []*Arena
	lent  int

	// These are kept in the outermost arena, for all.
	held  atomic.Int64
	limit int64 // 0 for none
}

var ownsProcess atomic.Bool

// OwnProcess lets arenas mark parts of the heap for huge pages for good, which is the quickest way
// to get them, and force collections. It is for a program's main function: a library must leave its host's heap as it was.
func OwnProcess() { ownsProcess.Store(true) }

// Expect tells the arena that about size bytes will be needed, so that it takes them in one piece.
func (a *Arena) Expect(size int) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.expected = size
}

// Inner returns an empty arena for arrays that die sooner than a's. It can be reset by itself, and
// is reset with a, which keeps its memory for a later call and counts it as its own.
func (a *Arena) Inner() *Arena {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.lent == len(a.inner) {
		a.inner = append(a.inner, &Arena{outer: a})
	}
	a.lent++
	return a.inner[a.lent-1]
}

// Reset ends the life of every array, and keeps the memory that is likely to be needed again. Only the
// outermost arena lets any go, since an inner one serves stages of one task that need different amounts.
func (a *Arena) Reset() { a.reset(a.outer == nil) }

func (a *Arena) reset(trims bool) {
	freed := a.store.rewind()
	if trims {
		freed += a.store.trim()
	}
	a.outermost().held.Add(-freed)
	for _, value := range a.values {
		value.reset()
	}
	for _, inner := range a.inner {
		inner.reset(trims)
	}
	a.lent = 0
}

func (a *Arena) outermost() *Arena {
	for a.outer != nil {
		a = a.outer
	}
	return a
}

// Plain lists the element types that an arena holds: none has a pointer.
type Plain interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64 | ~[2]uint32 | ~[2]uint64 | ~[16]byte | ~[32]byte | ~[8]uint32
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
