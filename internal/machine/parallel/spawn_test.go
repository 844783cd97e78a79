package parallel

import (
	"errors"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

// outcome runs f on a goroutine of its own, and tells how it ended.
func outcome(f func()) (returned bool, panicValue any) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() { panicValue = recover() }()
		f()
		returned = true
	}()
	<-done
	return returned, panicValue
}

// onWorker runs fail on one of two workers, while the other is at work too.
func onWorker(failing int, fail func()) {
	var both sync.WaitGroup
	both.Add(2)
	For(2, 2, func(worker, _ int) {
		both.Done()
		both.Wait()
		if worker == failing {
			fail()
		}
	})
}

// endless runs a pipeline that only a failure can end. The stage fails on its 20th call.
func endless(stage string, workers int, fail func()) {
	var calls atomic.Int64
	reach := func(here string) {
		if here == stage && calls.Add(1) == 20 {
			fail()
		}
		runtime.Gosched()
	}
	_ = Pipeline{
		Start:   func(int) bool { reach("Start"); return true },
		Work:    func(int, int) { reach("Work") },
		Deliver: func(int) error { reach("Deliver"); return nil },
	}.Run(workers, 3)
}

// A bubble fails if a goroutine is left in it, or if all of them wait.
func TestAPanicOrGoexitReachesTheCaller(t *testing.T) {
	thrown := errors.New("thrown")
	for want, fail := range map[error]func(){thrown: func() { panic(thrown) }, nil: runtime.Goexit} {
		synctest.Test(t, func(t *testing.T) {
			expect := func(what string, f func()) {
				if returned, got := outcome(f); returned || got != any(want) {
					t.Errorf("%s: returned is %t, and the panic is %v, want %v", what, returned, got, want)
				}
			}
			expect("the caller's own work", func() { onWorker(0, fail) })
			expect("a helper", func() { onWorker(1, fail) })
			expect("a helper's helper", func() { onWorker(1, func() { onWorker(1, fail) }) })
			for _, stage := range []string{"Start", "Work", "Deliver"} {
				for workers := 1; workers <= 5; workers++ {
					expect(stage, func() { endless(stage, workers, fail) })
				}
			}
		})
	}
}

func TestABugOnAHelperShowsWhereItWas(t *testing.T) {
	var none []int
	_, got := outcome(func() { onWorker(1, func() { none[0]++ }) })
	bug, ok := got.(runtime.Error)
	if !ok || !strings.Contains(bug.Error(), "index out of range") || !strings.Contains(bug.Error(), "spawn_test.go") {
		t.Errorf("got %v", got)
	}
}

func BenchmarkPipeline(b *testing.B) {
	started := 0
	_ = Pipeline{
		Start:   func(int) bool { started++; return started <= b.N },
		Work:    func(int, int) { runtime.Gosched() },
		Deliver: func(int) error { return nil },
	}.Run(2, 4)
}
