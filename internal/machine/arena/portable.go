//go:build purego

package arena

// An Arena leaves all the work to the garbage collector in this build.
type Arena struct{}

// Expect tells the arena that about size bytes will be needed.
func (*Arena) Expect(int) {}

// Reset ends the life of every array.
func (*Arena) Reset() {}

// Dirty is Make without the promise of zeroes.
func Dirty[T Plain](_ *Arena, n int) []T { return make([]T, n) }
