package arena

// A kept is a value that New has made, and may lend again after a reset.
type kept[T any] struct {
	value T
	lent  bool
}

type resetter interface{ reset() }

// reset also drops the value's pointers, which could keep memory alive that the arena has let go.
func (k *kept[T]) reset() { *k = kept[T]{} }

// New returns a zero T that is valid until the arena is reset. It is for the few large structs of
// a segment, which unlike arrays may hold pointers. Their size is not counted.
func New[T any](a *Arena) *T {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, candidate := range a.values {
		if k, ok := candidate.(*kept[T]); ok && !k.lent {
			k.lent = true
			return &k.value
		}
	}
	k := &kept[T]{lent: true}
	a.values = append(a.values, k)
	return &k.value
}
