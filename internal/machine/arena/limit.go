package arena

import "runtime/debug"

// overLimit is the panic that takes work from the allocation that failed back to Within.
type overLimit struct{}

// Size returns the bytes that an arena holds, with its inner ones.
func (a *Arena) Size() int64 { return a.held.Load() }

// Within calls work, and abandons it if the arena would have to hold more than limit bytes. The arena
// then lets go of all its memory, though arrays that were made before the call stay valid. Memory from
// earlier work may be in pieces of the wrong sizes, so if there was any, work is called once more.
//
// Work is abandoned by a panic, so that the many places that allocate need not check. It must
// therefore start goroutines only through package parallel, and release its locks with defer.
func (a *Arena) Within(limit int64, work func()) (fitted bool) {
	wasEmpty := a.Size() == 0
	if a.try(limit, work) {
		return true
	}
	a.Free()
	// The next attempt needs the room at once. But a library must not stop its host for a collection.
	if ownsProcess.Load() {
		debug.FreeOSMemory()
	}
	return !wasEmpty && a.Within(limit, work)
}

// Free lets go of all the arena's memory. Arrays that were made before stay valid.
func (a *Arena) Free() {
	a.store = store{}
	a.values = nil
	a.inner = nil
	a.lent = 0
	a.held.Store(0)
}

// TakeOver gives up a's memory for that of another outermost arena, which is left empty. The arrays of both die.
func (a *Arena) TakeOver(other *Arena) {
	a.Free()
	a.store = other.store
	a.inner = other.inner
	for _, inner := range a.inner {
		inner.outer = a
	}
	a.held.Store(other.Size())
	other.Free()
}

func (a *Arena) try(limit int64, work func()) (fitted bool) {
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
