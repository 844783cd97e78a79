package arena

// overLimit is the panic that takes work from the allocation that failed back to Within.
type overLimit struct{}

// Size returns the bytes that an arena holds, with its inner ones.
func (a *Arena) Size() int64 { return a.held.Load() }

// Free is Reset, but leaves all the memory to the garbage collector. It is not for an inner arena.
func (a *Arena) Free() {
	a.store = store{}
	a.inner = nil
	a.lent = 0
	a.held.Store(0)
}

// Within calls work, and abandons it if the arena would have to hold more than limit bytes.
//
// Work is abandoned by a panic, so that the many places that allocate need not check. It must
// therefore start goroutines only through package parallel, and release its locks with defer.
func (a *Arena) Within(limit int64, work func()) (fitted bool) {
	if limit <= 0 || a.Size() > limit {
		return false
	}
	a.limit = limit
	defer func() {
		a.limit = 0
		if cause := recover(); cause != nil && cause != (overLimit{}) {
			panic(cause)
		}
	}()
	work()
	return true
}

// charge counts size more bytes as held, or abandons the work.
func (a *Arena) charge(size int) {
	a = a.outermost()
	if a.held.Add(int64(size)) > a.limit && a.limit > 0 {
		a.held.Add(-int64(size))
		panic(overLimit{})
	}
}
