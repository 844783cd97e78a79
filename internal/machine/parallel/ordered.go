package parallel

import "sync"

// A Pipeline works on jobs in parallel and delivers them in order. A job lives
// in a numbered slot from Start until Deliver returns, so callers can keep
// buffers for each slot.
type Pipeline struct {
	// Start prepares the next job and reports whether there was one. Calls do not overlap.
	Start func(slot int) bool
	// Work does a job. Calls overlap, but not those of one worker.
	Work func(worker, slot int)
	// Deliver takes finished jobs in the order they started. Calls do not
	// overlap, and an error ends the run.
	Deliver func(slot int) error
}

// Run returns when every job is delivered, or with the first error of Deliver.
func (p Pipeline) Run(workers, slots int) error {
	r := &run{Pipeline: p}
	r.changed.L = &r.mu
	for slot := slots - 1; slot >= 0; slot-- {
		r.free = append(r.free, slot)
	}
	r.finished = make([]bool, len(r.free))
	spawn(workers, func(worker int) {
		for slot, ok := r.start(); ok; slot, ok = r.start() {
			p.Work(worker, slot)
			r.finish(slot)
		}
	})
	return r.err
}

type run struct {
	Pipeline
	starting sync.Mutex
	drained  bool // guarded by starting

	mu         sync.Mutex
	changed    sync.Cond
	free       []int // a stack, so that warm buffers are used first
	queue      []int
	finished   []bool
	delivering bool
	err        error
}

func (r *run) start() (int, bool) {
	r.starting.Lock()
	defer r.starting.Unlock()
	if r.drained {
		return 0, false
	}
	slot, ok := r.claim()
	r.drained = !ok || !r.Start(slot)
	return slot, !r.drained
}

func (r *run) claim() (int, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for len(r.free) == 0 && r.err == nil {
		r.changed.Wait()
	}
	if r.err != nil {
		return 0, false
	}
	slot := r.free[len(r.free)-1]
	r.free = r.free[:len(r.free)-1]
	r.queue = append(r.queue, slot)
	return slot, true
}

// finish delivers whatever is ready. A worker that is early leaves its job to
// the one ahead of it, which spares both a sleep.
func (r *run) finish(slot int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.finished[slot] = true
	for !r.delivering && r.err == nil && len(r.queue) > 0 && r.finished[r.queue[0]] {
		first := r.queue[0]
		r.queue, r.finished[first], r.delivering = r.queue[1:], false, true
		r.mu.Unlock()
		err := r.Deliver(first)
		r.mu.Lock()
		r.err, r.delivering, r.free = err, false, append(r.free, first)
		r.changed.Broadcast()
	}
}
