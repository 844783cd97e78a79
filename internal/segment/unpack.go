package segment

import (
	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment/method"
)

const (
	// A batch's text stays in a core's cache until it is delivered.
	batchText = 256 << 10
	// Where most blocks are spared, the workers may run this much further
	// ahead of one that has text to expand.
	spareSlots = 48
)

// An Excerpt is a run of text, and the extent of all the text before it.
type Excerpt struct {
	Text   []byte
	Before container.Extent
}

// A Task says what to do with a run of blocks.
type Task struct {
	From, To int
	// Wanted, if set, sees each block's checked bytes and may spare their expansion.
	Wanted func(worker, block int, packed []byte) bool
	// Process, if set, sees a batch's text on a worker, before Deliver does.
	Process func(worker, slot int, excerpts []Excerpt)
	// Deliver takes the batches in order.
	Deliver func(slot int, excerpts []Excerpt) error
}

type batch struct {
	from, to             int
	packed, buffer, text []byte
	excerpts             []Excerpt
	textSum              uint32
	err                  error
}

// Run does a task. Text before a fault is delivered before the error is
// returned. Once every block of the segment has been expanded in order, the
// checksum of the text is verified too.
func (s *Segment) Run(task Task) error {
	blocks, next, failed := s.Blocks, task.From, false
	seekable := s.Source.Seekable()
	textBytes := blocks[task.To-1].Before.Bytes - blocks[task.From].Before.Bytes
	slots := len(s.batches)
	if task.Wanted == nil {
		slots -= spareSlots
	}
	return parallel.Pipeline{
		Start: func(slot int) bool {
			if next == task.To || failed {
				return false
			}
			b := &s.batches[slot]
			b.from, b.to = next, next+1
			for b.to < task.To && blocks[b.to].Before.Bytes+blocks[b.to].Text.Bytes-blocks[b.from].Before.Bytes <= batchText {
				b.to++
			}
			if next = b.to; !seekable {
				s.read(b, &b.buffer)
				failed = b.err != nil
			}
			return true
		},
		Work: func(worker, slot int) {
			b := &s.batches[slot]
			if seekable {
				s.read(b, &s.packed[worker])
			}
			s.expand(worker, b, &task)
			if task.Process != nil {
				task.Process(worker, slot, b.excerpts)
			}
		},
		Deliver: func(slot int) error {
			b := &s.batches[slot]
			if b.err == nil && task.Wanted == nil {
				if err := s.verifyText(b); err != nil {
					return err
				}
			}
			if err := task.Deliver(slot, b.excerpts); err != nil {
				return err
			}
			return b.err
		},
	}.Run(min(s.Workers(), 1+int(textBytes/batchText)), slots)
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

// read shortens the batch to the blocks that arrived whole.
func (s *Segment) read(b *batch, buffer *[]byte) {
	blocks := s.Blocks
	start := blocks[b.from].Offset
	b.packed = arena.Fit(&s.arena, buffer, int(blocks[b.to-1].End()-start))
	var n int
	n, b.err = s.Source.Read(b.packed, s.BlocksOffset+start)
	for b.to > b.from && blocks[b.to-1].End() > start+int64(n) {
		b.to--
	}
}

func (s *Segment) expand(worker int, b *batch, task *Task) {
	b.excerpts, b.textSum = b.excerpts[:0], 0
	if b.from == b.to {
		return
	}
	blocks := s.Blocks[b.from:b.to]
	first, last := &blocks[0], &blocks[len(blocks)-1]
	var text []byte
	adjoins := false
	for i := range blocks {
		block := &blocks[i]
		packed, ok := block.Verify(b.packed[block.Offset-first.Offset : block.End()-first.Offset])
		if !ok {
			b.err = s.damaged(b.from+i, "fails its checksum")
			return
		}
		if task.Wanted != nil && !task.Wanted(worker, b.from+i, packed) {
			adjoins = false
			continue
		}
		if text == nil {
			text = arena.Fit(&s.arena, &b.text, int(last.Before.Bytes+last.Text.Bytes-block.Before.Bytes)+method.Slack)
		}
		if err := s.Unpack(worker, b.from+i, packed, text); err != nil {
			b.err = err
			return
		}
		if !adjoins {
			b.excerpts = append(b.excerpts, Excerpt{text[:0], s.Before.Then(block.Before)})
		}
		excerpt := &b.excerpts[len(b.excerpts)-1]
		excerpt.Text, adjoins = excerpt.Text[:len(excerpt.Text)+int(block.Text.Bytes)], true
		if task.Wanted == nil {
			b.textSum = checksum.Update(b.textSum, text[:block.Text.Bytes])
		}
		text = text[block.Text.Bytes:]
	}
}

func (s *Segment) verifyText(b *batch) error {
	if s.Blocks[b.from].Before.Bytes != s.summed {
		return nil
	}
	n := len(b.excerpts[0].Text)
	s.textSum, s.summed = checksum.Join(s.textSum, b.textSum, n), s.summed+int64(n)
	if b.to == len(s.Blocks) && s.textSum != s.TextSum {
		return container.Corrupt(s.Offset, "the segment's text fails its checksum")
	}
	return nil
}
