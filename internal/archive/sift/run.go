package sift

import (
	"cmp"
	"context"
	"errors"
	"sort"
	"sync"
	"sync/atomic"
)

const (
	// Results travel in batches that weigh about 1/batchesInHeld of HeldBytes. A job may have batchesAhead waiting.
	batchesInHeld = 4
	batchesAhead  = 8
	// fileBytes is the weight of a result beside its name and text.
	fileBytes = 128
	// A shorter job would spend much of its time on the blocks that it shares with its neighbours.
	leastJobBytes = 4 << 20
)

// A span is a range of the text.
type span struct{ from, to int64 }

func (s span) size() int64 { return s.to - s.from }

func (s span) within(other span) span { return span{max(s.from, other.from), min(s.to, other.to)} }

// A job covers the files that start in a span of one segment.
type job struct {
	span
	segment int
	// batches is closed after the last, once err is set.
	batches chan []File
	err     error
	// panicked is what the job panicked with, which belongs on the caller's goroutine.
	panicked any
}

// Run visits the results in order, on the caller's goroutine. It reports whether a sieve met text that is not UTF-8.
func (s *Sifter) Run(ctx context.Context, visit func(File) error) (notUTF8 bool, err error) {
	jobs := s.jobs()
	workers := make([]worker, min(s.Workers, len(jobs)))
	err = s.runJobs(ctx, jobs, workers, visit)
	for i := range workers {
		notUTF8 = notUTF8 || workers[i].sieve.notUTF8
	}
	if err == nil {
		err = s.Table.Fault()
	}
	return notUTF8, err
}

// jobs gives each worker a segment of its own, so that none waits for another to load a
// vocabulary. Only if segments are few and everything is to be searched are they shared.
func (s *Sifter) jobs() (jobs []job) {
	jobBytes := s.To - s.From
	if s.Needs == nil {
		jobBytes = max(leastJobBytes, jobBytes/int64(4*s.Workers))
	}
	for i := range len(s.Starts) - 1 {
		rest := s.segmentSpan(i).within(span{s.From, s.To})
		for ; rest.size() > 0; rest.from += jobBytes {
			jobs = append(jobs, job{span: span{rest.from, min(rest.to, rest.from+jobBytes)}, segment: i, batches: make(chan []File, batchesAhead)})
		}
	}
	return jobs
}

func (s *Sifter) segmentSpan(i int) span { return span{s.Starts[i], s.Starts[i+1]} }

func (s *Sifter) segmentAt(offset int64) int {
	return sort.Search(len(s.Starts)-1, func(i int) bool { return s.Starts[i+1] > offset })
}

func (s *Sifter) runJobs(ctx context.Context, jobs []job, workers []worker, visit func(File) error) error {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()

	// A job holds a token until its results are visited, which bounds their memory.
	tokens := make(chan struct{}, 2*len(workers)+2)
	var next atomic.Int64
	for i := range workers {
		w := &workers[i]
		*w = worker{Sifter: s, ctx: ctx, window: window{Sifter: s}, sieve: sieve{Sifter: s}}
		running.Go(func() {
			for send(ctx, tokens, struct{}{}) == nil {
				number := int(next.Add(1)) - 1
				if number >= len(jobs) || !w.do(&jobs[number]) {
					return
				}
			}
		})
	}
	for i := range jobs {
		if err := jobs[i].deliver(ctx, visit); err != nil {
			return err
		}
		<-tokens
	}
	return nil
}

// do reports whether the job went well.
func (w *worker) do(j *job) (ok bool) {
	defer func() {
		j.panicked = recover()
		close(j.batches)
	}()
	var batch []File
	var weight int64
	w.readsLater = false
	j.err = errAbandoned
	err := w.sift(j.span, func(f File) error {
		batch = append(batch, f)
		weight += fileBytes + int64(len(f.Path)) + f.held
		// A match goes at once if the visitor has nothing else to do.
		if weight < w.HeldBytes/batchesInHeld && (f.Text == nil || len(j.batches) > 0) {
			return nil
		}
		full := batch
		batch = nil
		weight = 0
		return send(w.ctx, j.batches, full)
	})
	j.err = cmp.Or(send(w.ctx, j.batches, batch), err)
	if j.span == w.segmentSpan(j.segment) && !w.readsLater {
		// Memory that is used again costs no page faults.
		w.Segments.Drop(j.segment)
	}
	return j.err == nil
}

// errAbandoned is left in a job whose goroutine is ended by the caller's own code.
var errAbandoned = errors.New("a goroutine of the search exited")

func (j *job) deliver(ctx context.Context, visit func(File) error) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case batch, more := <-j.batches:
			if !more && j.panicked != nil {
				panic(j.panicked)
			}
			if !more {
				return j.err
			}
			for _, f := range batch {
				if err := visit(f); err != nil {
					return err
				}
			}
		}
	}
}

func send[T struct{} | []File](ctx context.Context, channel chan<- T, value T) error {
	select {
	case channel <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
