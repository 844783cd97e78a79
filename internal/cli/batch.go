package cli

import (
	"context"

	"github.com/mdz/mdz/internal/machine/parallel"
)

const (
	// A file up to this size has too little work for several threads, and gets one.
	oneThreadBytes = 1 << 20
	// A batch lists this many small files before it works on them.
	maxWaiting = 1024

	maxBatchWorkers = 8
	// There is a worker for each such share of a memory limit. That is more than any file needs on
	// one thread, so a file's bytes do not depend on whether it was done beside others.
	workerMemory = 512 << 20
)

// An operation compresses, decompresses or tests one input at a time. Its summary is what -v shows.
type operation func(*input) (summary string, err error)

// A batch runs an operation on each input. The small files in directories are spread over the
// threads, and any other input has them all to itself. Messages keep the order of the inputs.
type batch struct {
	inputs
	*conversion
	// newOperation is called once for each worker, with that worker's flags.
	newOperation func(*conversion) operation

	alone   operation
	workers []operation
	waiting []candidate
}

// An outcome is what there is to say of one input.
type outcome struct {
	name, summary string
	err           error
}

// run returns the exit status.
func (b *batch) run(names []string) error {
	b.alone = b.newOperation(b.conversion)
	for _, name := range orStandardInput(names) {
		for c := range b.find(name) {
			b.add(c)
			if b.stopped {
				return b.status()
			}
		}
		// The next name may be that of a file that these will make or remove.
		b.runWaiting()
	}
	return b.status()
}

func (b *batch) add(c candidate) {
	if !b.mayWait(c) {
		b.runWaiting()
		b.report(attempt(b.alone, c))
		return
	}
	b.waiting = append(b.waiting, c)
	if len(b.waiting) == maxWaiting {
		b.runWaiting()
	}
}

// mayWait reports whether a file can be done at the same time as its neighbours.
func (b *batch) mayWait(c candidate) bool {
	if c.entry == nil || b.joinsOutputs() || b.filesAtOnce() == 1 {
		return false
	}
	// The text of a.mdz.mdz would replace a.mdz, which is an input too.
	if stem, _ := b.cutSuffix(c.entry.Name()); b.isPackedName(stem) {
		return false
	}
	info, err := c.entry.Info()
	return err == nil && info.Size() <= oneThreadBytes
}

func (b *batch) filesAtOnce() int {
	fitting := max(b.reading.memoryLimit()/workerMemory, 1)
	return int(min(fitting, int64(b.reading.threadCount()), maxBatchWorkers))
}

func (b *batch) runWaiting() {
	waiting := b.waiting
	b.waiting = b.waiting[:0]
	if len(waiting) == 0 {
		return
	}
	b.hireWorkers()
	// Workers may run this far ahead of a slow file before its message holds them up.
	const slots = 64
	var files [slots]candidate
	var outcomes [slots]outcome
	pipeline := parallel.Pipeline{
		Start: func(slot int) bool {
			if len(waiting) == 0 {
				return false
			}
			files[slot] = waiting[0]
			waiting = waiting[1:]
			return true
		},
		Work: func(worker, slot int) { outcomes[slot] = attempt(b.workers[worker], files[slot]) },
		Deliver: func(slot int) error {
			b.report(outcomes[slot])
			return nil
		},
	}
	_ = pipeline.Run(min(len(b.workers), len(waiting)), slots) // Deliver never fails.
}

func (b *batch) hireWorkers() {
	flags := *b.conversion
	flags.reading.threads = 1
	flags.quiet = true // Several bars would share one line.
	for len(b.workers) < b.filesAtOnce() {
		b.workers = append(b.workers, b.newOperation(&flags))
	}
}

func attempt(do operation, c candidate) outcome {
	result := outcome{name: c.name()}
	in, err := c.open(context.Background())
	if err != nil {
		result.err = err
		return result
	}
	result.summary, err = do(in)
	result.err = in.finish(err)
	return result
}

func (b *batch) report(o outcome) {
	if o.summary != "" && b.verbose && !b.quiet {
		say(o.summary)
	}
	if o.err != nil {
		b.fail(o.name, o.err)
	}
}
