package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
)

// A team is the workers of one call.
type team struct {
	run func(worker int)
	// abandon makes every call of run return soon.
	abandon func()
	helpers sync.WaitGroup

	mu sync.Mutex
	// failed says that a helper did not return. If panicValue is nil, it called runtime.Goexit.
	failed     bool
	panicValue any
}

// spawn calls run for each worker, and abandon as soon as one of those calls ends without returning.
func spawn(workers int, run func(worker int), abandon func()) {
	t := &team{run: run, abandon: abandon}
	for worker := 1; worker < workers; worker++ {
		t.helpers.Add(1)
		go t.help(worker)
	}
	t.lead()
	if t.panicValue != nil {
		panic(t.panicValue)
	}
	if t.failed {
		runtime.Goexit()
	}
}

// lead recovers nothing, so that a panic on the caller's goroutine keeps its stack.
func (t *team) lead() {
	returned := false
	defer func() {
		if !returned {
			t.abandon()
		}
		t.helpers.Wait()
	}()
	t.run(0)
	returned = true
}

func (t *team) help(worker int) {
	defer t.helpers.Done()
	returned := false
	defer func() {
		if !returned {
			t.fail(recover())
			t.abandon()
		}
	}()
	t.run(worker)
	returned = true
}

// fail keeps the first failure. A value that the program chose stays as it is, since its owner may compare it.
func (t *team) fail(panicValue any) {
	if bug, ok := panicValue.(runtime.Error); ok {
		panicValue = &tracedError{bug, debug.Stack()}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.failed {
		t.failed = true
		t.panicValue = panicValue
	}
}

// A tracedError is a runtime.Error with the stack of the helper that met it, which would otherwise be lost.
type tracedError struct {
	cause runtime.Error
	stack []byte
}

func (e *tracedError) Error() string { return fmt.Sprintf("%v\n\n%s", e.cause, e.stack) }
func (e *tracedError) Unwrap() error { return e.cause }
func (*tracedError) RuntimeError()   {}
