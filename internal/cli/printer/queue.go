package printer

import (
	"context"
	"errors"
	"iter"
	"sync"

	"github.com/mdz/mdz/internal/machine/parallel"
)

// jobsAhead is how many jobs may be finished and wait for an earlier one.
const jobsAhead = 256

// A Task searches one file, or one member of an archive.
type Task struct {
	Name string
	Run  func(ctx context.Context, j *Job) error
}

// errOver ends a job whose output is no longer wanted.
var errOver = errors.New("the search is over")

// A queue lets jobs run together and print in order. A job keeps its output until all earlier
// ones have ended, which is its turn. One that has too much to keep waits for that.
type queue struct {
	mu      sync.Mutex
	changed sync.Cond
	ended   int
	over    bool
}

func (q *queue) awaitTurn(number int) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.ended < number && !q.over {
		q.changed.Wait()
	}
	if q.over {
		return errOver
	}
	return nil
}

// roomFor returns how much output a job may keep. Only the few whose turn comes soon get much.
func (q *queue) roomFor(number, threads int) int {
	q.mu.Lock()
	defer q.mu.Unlock()
	if ahead := number - q.ended; ahead > 0 && ahead < threads {
		return keptBytes
	}
	return spillBytes
}

func (q *queue) endTurn(over bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.ended++
	q.over = over
	q.changed.Broadcast()
}

// Run does the tasks on several threads, and prints their results in order. A job that has its turn may run tasks of its own.
func (p *Printer) Run(ctx context.Context, threads int, tasks iter.Seq[Task]) {
	defer p.flush()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	next, stop := iter.Pull(tasks)
	defer stop()

	q := new(queue)
	q.changed.L = &q.mu
	jobs := make([]Job, threads+jobsAhead)
	buffers := make([][]byte, threads)
	started := 0
	// The only error is errOver, whose cause has been reported.
	_ = parallel.Pipeline{
		Start: func(slot int) bool {
			t, ok := next()
			if !ok {
				return false
			}
			j := &jobs[slot]
			*j = Job{printer: p, Name: t.Name, run: t.Run, queue: q, number: started, room: q.roomFor(started, threads), kept: j.kept[:0]}
			started++
			return true
		},
		Work: func(worker, slot int) {
			j := &jobs[slot]
			j.Buffer = &buffers[worker]
			j.err = j.run(ctx, j)
		},
		Deliver: func(slot int) error {
			jobs[slot].end()
			over := p.over
			q.endTurn(over)
			if over {
				cancel()
				return errOver
			}
			return nil
		},
	}.Run(threads, len(jobs))
}
