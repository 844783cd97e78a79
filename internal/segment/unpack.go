package segment

import (
	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
)

const (
	// A batch is this much text, so that it stays in a core's cache until it is delivered, or one larger block.
	batchText = 256 << 10
	// A worker can start on a batch while its last one waits to be delivered.
	slotsPerWorker = 2
)

// An Excerpt is a run of text, and the extent of all the text before it.
type Excerpt struct {
	Text   []byte
	Before container.Extent
	// Loss is nil unless the excerpt stands for a damaged block. It then has no text.
	Loss *Loss
}

// End returns the offset after the excerpt, or after the text that it stands for.
func (e *Excerpt) End() int64 {
	if e.Loss != nil {
		return e.Before.Bytes + e.Loss.Bytes
	}
	return e.Before.Bytes + int64(len(e.Text))
}

// A Loss is text that cannot be had.
type Loss struct {
	Bytes int64
	Cause error
}

// A Task says what to do with a run of blocks.
type Task struct {
	From, To int
	// Skips, if set, names blocks that need not even be read.
	Skips func(block int) bool
	// Wanted, if set, sees each block's checked bytes and may spare their expansion.
	Wanted func(worker, block int, packed []byte) bool
	// WantsMany says that few blocks will be spared, so that workers gain nothing by running far ahead.
	WantsMany bool
	// Abridge, if set, may write only some lines of a wanted block, as method.Sieve.Lines does.
	Abridge func(worker, block int, packed, out []byte, runs []method.Run) (_ []method.Run, ok bool)
	// GoesOn gives an excerpt with a Loss for each damaged block, in place of ending the task there.
	GoesOn bool
	// Process, if set, sees a batch's text on a worker, before Deliver does.
	Process func(worker, slot int, excerpts []Excerpt)
	// Deliver takes the batches in order.
	Deliver func(slot int, excerpts []Excerpt) error
}

func (t *Task) skips(block int) bool { return t.Skips != nil && t.Skips(block) }

// takesAll reports whether every block is expanded.
func (t *Task) takesAll() bool { return t.Skips == nil && t.Wanted == nil && t.Abridge == nil }

// A run is a task under way. Its methods are the stages of a pipeline whose jobs are batches.
type run struct {
	*Segment
	task Task
	// next is the first block that is in no batch yet.
	next int
}

// Run does a task. Text before a fault is delivered before the error is
// returned. Once every block of the segment has been expanded in order, the
// checksum of the text is verified too.
func (s *Segment) Run(task Task) error {
	if task.From == task.To {
		return nil
	}
	if task.takesAll() {
		s.Model.Expect(task.To - task.From)
	}
	textBytes := s.textBytes(task.From, task.To)
	batchBytes := max(batchText, textBytes/(task.To-task.From))
	workers := min(s.Workers(), (textBytes+batchBytes-1)/batchBytes)
	slots := slotsPerWorker * workers
	if task.Wanted != nil && !task.WantsMany {
		slots += s.loader.plan.spareBytes / batchBytes
	}
	r := &run{Segment: s, task: task, next: task.From}
	return parallel.Pipeline{Start: r.start, Work: r.work, Deliver: r.deliver}.Run(workers, slots)
}

// Deliver passes on all the text of a run of blocks.
func (s *Segment) Deliver(from, to int, deliver func(Excerpt) error) error {
	return s.Run(Task{From: from, To: to, Deliver: func(_ int, excerpts []Excerpt) error {
		if len(excerpts) == 0 {
			return nil
		}
		return deliver(excerpts[0]) // With no block spared, a batch is one excerpt.
	}})
}

// textBytes returns the size of the text of a run of blocks, which is not empty.
func (s *Segment) textBytes(from, to int) int {
	last := &s.Blocks[to-1]
	return int(last.Before.Bytes + last.Text.Bytes - s.Blocks[from].Before.Bytes)
}

// start chooses the blocks of a batch. A stream must be read in order, so it is read here.
func (r *run) start(slot int) bool {
	for r.next < r.task.To && r.task.skips(r.next) {
		r.next++
	}
	if r.next == r.task.To {
		return false
	}
	b := &r.batches[slot]
	b.from = r.next
	b.to = b.from + 1
	for b.to < r.task.To && !r.task.skips(b.to) && r.textBytes(b.from, b.to+1) <= batchText {
		b.to++
	}
	r.next = b.to
	if !r.Source.Seekable() {
		b.read(r.Segment, &b.streamed)
		if b.err != nil {
			r.next = r.task.To
		}
	}
	return true
}

func (r *run) work(worker, slot int) {
	b := &r.batches[slot]
	if r.Source.Seekable() {
		b.read(r.Segment, &r.packed[worker])
	}
	b.expand(r.Segment, worker, &r.task)
	if r.task.Process != nil {
		r.task.Process(worker, slot, b.excerpts)
	}
}

func (r *run) deliver(slot int) error {
	b := &r.batches[slot]
	if b.err == nil && !b.hasLoss && r.task.takesAll() {
		if err := r.verifyText(b); err != nil {
			return err
		}
	}
	if err := r.task.Deliver(slot, b.excerpts); err != nil {
		return err
	}
	return b.err
}

// verifyText adds a whole batch to the checksum of the text, if it is the next in order. A wrong
// sum is not kept, so the last batch fails however often it is asked for.
func (s *Segment) verifyText(b *batch) error {
	if s.Blocks[b.from].Before.Bytes != s.summed {
		return nil
	}
	size := s.textBytes(b.from, b.to)
	sum := checksum.Join(s.textSum, b.textSum, size)
	if b.to == len(s.Blocks) && sum != s.TextSum {
		return container.Corrupt(s.Offset, "the segment's text fails its checksum")
	}
	s.textSum = sum
	s.summed += int64(size)
	return nil
}
