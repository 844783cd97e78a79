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
	if workers <= 1 {
		return p.runAlone()
	}
	r := newRun(p, slots)
	spawn(workers, r.work, r.stop)
	return r.err
}

func (p Pipeline) runAlone() error {
	for p.Start(0) {
		p.Work(0, 0)
		if err := p.Deliver(0); err != nil {
			return err
		}
	}
	return nil
}

// A run is the state of a Pipeline on several workers. A slot is either free or in the queue.
//
// No goroutine is set aside to deliver. The worker that finishes the oldest job delivers it, and
// then any that others have finished meanwhile, so a worker that is early need not sleep. No call
// of the Pipeline's functions holds mu, so one that panics leaves the others able to stop.
type run struct {
	Pipeline

	starting sync.Mutex
	drained  bool // guarded by starting

	mu      sync.Mutex
	changed sync.Cond // a slot is free, or the run has stopped
	free    []int     // a stack, so that warm buffers are used first
	// queue is a ring in which job n has place n modulo its length. It holds the jobs from delivered up to started.
	queue              []int
	started, delivered int
	finished           []bool // by slot
	stopped            bool
	err                error
}

func newRun(p Pipeline, slots int) *run {
	r := &run{Pipeline: p, free: make([]int, slots), queue: make([]int, slots), finished: make([]bool, slots)}
	r.changed.L = &r.mu
	for i := range r.free {
		r.free[i] = slots - 1 - i
	}
	return r
}

func (r *run) work(worker int) {
	for {
		slot, ok := r.start()
		if !ok {
			return
		}
		r.Work(worker, slot)
		for due := r.finish(slot); due; {
			slot, due = r.retire(slot, r.Deliver(slot))
		}
	}
}

func (r *run) start() (slot int, ok bool) {
	r.starting.Lock()
	defer r.starting.Unlock()
	if r.drained {
		return 0, false
	}
	// If Start panics, it is not called again.
	r.drained = true
	slot, ok = r.claim()
	if !ok || !r.Start(slot) {
		return 0, false
	}
	r.drained = false
	return slot, true
}

// claim waits for a free slot and puts it in the queue.
func (r *run) claim() (slot int, ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for len(r.free) == 0 && !r.stopped {
		r.changed.Wait()
	}
	if r.stopped {
		return 0, false
	}
	slot = r.free[len(r.free)-1]
	r.free = r.free[:len(r.free)-1]
	r.finished[slot] = false
	r.queue[r.started%len(r.queue)] = slot
	r.started++
	return slot, true
}

// finish reports whether the job is the oldest, which its worker must then deliver.
func (r *run) finish(slot int) (due bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.finished[slot] = true
	return !r.stopped && slot == r.oldest()
}

// retire frees the slot of a delivered job, and returns the next job if that is finished too.
func (r *run) retire(slot int, err error) (next int, due bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil {
		r.err = err
		r.stopped = true
	}
	r.delivered++
	r.free = append(r.free, slot)
	r.changed.Broadcast()
	if r.stopped || r.delivered == r.started {
		return 0, false
	}
	return r.oldest(), r.finished[r.oldest()]
}

func (r *run) oldest() int { return r.queue[r.delivered%len(r.queue)] }

func (r *run) stop() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stopped = true
	r.changed.Broadcast()
}
