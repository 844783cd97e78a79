package cli

import (
	"bufio"
	"context"
	"errors"
	"iter"
	"sync"

	"github.com/mdz/mdz/internal/machine/parallel"
)

const (
	maxFilesAtOnce = 16
	// jobsAhead is how many jobs may be finished and wait for an earlier one.
	jobsAhead = 256
)

// A task searches one file, or one member of an archive.
type task struct {
	name string
	run  func(ctx context.Context, j *job) error
}

// results is the output and what decides the exit status. Only the job whose turn it is may use it.
type results struct {
	out *bufio.Writer
	// printed says that some file has had a line, so that a separator may be due.
	printed          bool
	selected, failed bool
	// over says that no more need be searched.
	over bool
}

func newResults() results { return results{out: bufio.NewWriterSize(standardOutput(), 2*spillBytes)} }

func (r *results) write(text []byte) {
	_, err := r.out.Write(text)
	r.noteOutputError(err)
}

func (r *results) flush() { r.noteOutputError(r.out.Flush()) }

func (r *results) noteOutputError(err error) {
	if err != nil && !r.over {
		complain("", err)
	}
	if err != nil {
		r.failed = true
		r.over = true
	}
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

// runTasks does the tasks on several threads, and prints their results in order.
func (g *grep) runTasks(ctx context.Context, threads int, tasks iter.Seq[task]) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	next, stop := iter.Pull(tasks)
	defer stop()

	q := new(queue)
	q.changed.L = &q.mu
	jobs := make([]job, threads+jobsAhead)
	contents := make([][]byte, threads)
	started := 0
	// The only error is errOver, whose cause has been reported.
	_ = parallel.Pipeline{
		Start: func(slot int) bool {
			t, ok := next()
			if !ok {
				return false
			}
			j := &jobs[slot]
			*j = job{grep: g, task: t, queue: q, number: started, room: q.roomFor(started, threads), kept: j.kept[:0]}
			started++
			return true
		},
		Work: func(worker, slot int) {
			j := &jobs[slot]
			j.content = &contents[worker]
			j.err = j.task.run(ctx, j)
		},
		Deliver: func(slot int) error {
			jobs[slot].end()
			over := g.results.over
			q.endTurn(over)
			if over {
				cancel()
				return errOver
			}
			return nil
		},
	}.Run(threads, len(jobs))
}
