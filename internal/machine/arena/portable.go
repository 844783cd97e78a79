//go:build purego

package arena

import "reflect"

// A store only counts in this build, and leaves all the work to the garbage collector.
type store struct{ bytes int64 }

func (s *store) rewind() (freed int64) {
	freed = s.bytes
	s.bytes = 0
	return freed
}

func (*store) trim() (freed int64) { return 0 }

// Dirty is Make without the promise of zeroes.
func Dirty[T Plain](a *Arena, n int) []T {
	size := n * int(reflect.TypeFor[T]().Size())
	a.charge(size)
	a.mu.Lock()
	defer a.mu.Unlock()
	a.store.bytes += int64(size)
	return make([]T, n)
}

// Buffer returns size bytes that belong to no arena.
func Buffer(size int) []byte { return make([]byte, size) }
