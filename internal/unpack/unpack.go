// Package unpack reads, checks and expands a segment's blocks on several
// threads, and delivers their text in order. Decompression, ranges and search
// all go through it.
package unpack

import (
	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/words/codeword"
)

const (
	// A batch's text stays in a core's cache until it is delivered.
	batchText = 256 << 10
	// More workers would add memory and no speed, since delivery is serial.
	maxWorkers = 16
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
	Wanted func(block int, packed []byte, s *segment.Scratch) bool
	// Process, if set, sees a batch's text on a worker, before Deliver does.
	Process func(worker, slot int, excerpts []Excerpt)
	// Deliver takes the batches in order.
	Deliver func(slot int, excerpts []Excerpt) error
}

// An Unpacker works on one segment at a time.
type Unpacker struct {
	segment.Decoder
	// TokensFirst leaves the rest of each vocabulary until some text is wanted.
	TokensFirst bool

	method  codeword.Method
	arena   *arena.Arena
	scratch []segment.Scratch
	packed  [][]byte // by worker
	batches []batch
	// textSum covers the segment's first summed bytes.
	textSum uint32
	summed  int64
}

type batch struct {
	from, to             int
	packed, buffer, text []byte
	excerpts             []Excerpt
	textSum              uint32
	err                  error
}

// New returns an Unpacker with up to the given number of workers.
func New(threads int, method codeword.Method) *Unpacker {
	workers := min(threads, maxWorkers)
	return &Unpacker{method: method, scratch: make([]segment.Scratch, workers), packed: make([][]byte, workers), batches: make([]batch, 2*workers+spareSlots)}
}

// Workers returns the bound on a task's worker numbers.
func (u *Unpacker) Workers() int { return len(u.scratch) }

// Slots returns the bound on a task's slot numbers.
func (u *Unpacker) Slots() int { return len(u.batches) }

// Load prepares for a segment, with memory from the arena that holds its head.
func (u *Unpacker) Load(s *container.Segment, a *arena.Arena) error {
	u.arena, u.textSum, u.summed = a, 0, 0
	// The buffers died with the last segment.
	clear(u.batches)
	clear(u.packed)
	for i := range u.scratch {
		u.scratch[i].Scratch = codeword.Scratch{Arena: a}
	}
	return u.Decoder.Load(s, a, u.method, len(u.scratch), u.TokensFirst)
}

// Run does a task. Text before a fault is delivered before the error is
// returned. Once every block of the segment has been expanded in order, the
// checksum of the text is verified too.
func (u *Unpacker) Run(task Task) error {
	if err := u.Finish(); err != nil {
		return err
	}
	blocks, next, failed := u.Segment.Blocks, task.From, false
	seekable := u.Segment.Source.Seekable()
	textBytes := blocks[task.To-1].Before.Bytes - blocks[task.From].Before.Bytes
	slots := len(u.batches)
	if task.Wanted == nil {
		slots -= spareSlots
	}
	return parallel.Pipeline{
		Start: func(slot int) bool {
			if next == task.To || failed {
				return false
			}
			b := &u.batches[slot]
			b.from, b.to = next, next+1
			for b.to < task.To && blocks[b.to].Before.Bytes+blocks[b.to].Text.Bytes-blocks[b.from].Before.Bytes <= batchText {
				b.to++
			}
			if next = b.to; !seekable {
				u.read(b, &b.buffer)
				failed = b.err != nil
			}
			return true
		},
		Work: func(worker, slot int) {
			b := &u.batches[slot]
			if seekable {
				u.read(b, &u.packed[worker])
			}
			u.expand(b, &task, &u.scratch[worker])
			if task.Process != nil {
				task.Process(worker, slot, b.excerpts)
			}
		},
		Deliver: func(slot int) error {
			b := &u.batches[slot]
			if b.err == nil && task.Wanted == nil {
				if err := u.verifyText(b); err != nil {
					return err
				}
			}
			if err := task.Deliver(slot, b.excerpts); err != nil {
				return err
			}
			return b.err
		},
	}.Run(min(len(u.scratch), 1+int(textBytes/batchText)), slots)
}

// Text delivers all the text of a run of blocks.
func (u *Unpacker) Text(from, to int, deliver func(Excerpt) error) error {
	return u.Run(Task{From: from, To: to, Deliver: func(_ int, excerpts []Excerpt) error {
		if len(excerpts) == 0 {
			return nil
		}
		return deliver(excerpts[0]) // With no block spared, a batch is one excerpt.
	}})
}

// read shortens the batch to the blocks that arrived whole.
func (u *Unpacker) read(b *batch, buffer *[]byte) {
	blocks := u.Segment.Blocks
	start := blocks[b.from].Offset
	b.packed = arena.Fit(u.arena, buffer, int(blocks[b.to-1].End()-start))
	var n int
	n, b.err = u.Segment.Source.Read(b.packed, u.Segment.BlocksOffset+start)
	for b.to > b.from && blocks[b.to-1].End() > start+int64(n) {
		b.to--
	}
}

func (u *Unpacker) expand(b *batch, task *Task, scratch *segment.Scratch) {
	b.excerpts, b.textSum = b.excerpts[:0], 0
	if b.from == b.to {
		return
	}
	blocks := u.Segment.Blocks[b.from:b.to]
	first, last := &blocks[0], &blocks[len(blocks)-1]
	var text []byte
	adjoins := false
	for i := range blocks {
		block := &blocks[i]
		packed, ok := block.Verify(b.packed[block.Offset-first.Offset : block.End()-first.Offset])
		if !ok {
			b.err = u.Damaged(b.from+i, "fails its checksum")
			return
		}
		if task.Wanted != nil && !task.Wanted(b.from+i, packed, scratch) {
			adjoins = false
			continue
		}
		if text == nil {
			text = arena.Fit(u.arena, &b.text, int(last.Before.Bytes+last.Text.Bytes-block.Before.Bytes)+segment.Slack)
		}
		if err := u.Unpack(b.from+i, packed, text, scratch); err != nil {
			b.err = err
			return
		}
		if !adjoins {
			b.excerpts = append(b.excerpts, Excerpt{text[:0], u.Segment.Before.Then(block.Before)})
		}
		excerpt := &b.excerpts[len(b.excerpts)-1]
		excerpt.Text, adjoins = excerpt.Text[:len(excerpt.Text)+int(block.Text.Bytes)], true
		if task.Wanted == nil {
			b.textSum = checksum.Update(b.textSum, text[:block.Text.Bytes])
		}
		text = text[block.Text.Bytes:]
	}
}

func (u *Unpacker) verifyText(b *batch) error {
	s := u.Segment
	if s.Blocks[b.from].Before.Bytes != u.summed {
		return nil
	}
	n := len(b.excerpts[0].Text)
	u.textSum, u.summed = checksum.Join(u.textSum, b.textSum, n), u.summed+int64(n)
	if b.to == len(s.Blocks) && u.textSum != s.TextSum {
		return container.Corrupt(s.Offset, "the segment's text fails its checksum")
	}
	return nil
}
