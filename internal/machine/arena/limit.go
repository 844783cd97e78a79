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
	a.free()
	return !wasEmpty && a.Within(limit, work)
}

// free waits for the collector, since the next attempt needs the room at once.
func (a *Arena) free() {
	a.store = store{}
	a.values = nil
	a.inner = nil
	a.lent = 0
	a.held.Store(0)
	debug.FreeOSMemory()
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
