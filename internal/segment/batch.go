package segment

import (
	"errors"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
)

// A batch is a run of blocks that one worker reads, checks and expands.
type batch struct {
	from, to int
	// marked is the blocks as they are in the file.
	marked []byte

	excerpts []Excerpt
	// textSum covers the text if no block could be spared.
	textSum uint32
	hasLoss bool
	// err is the fault that follows the excerpts.
	err error

	// The slot's buffers: one for the blocks of a stream, and one for the text.
	streamed, text []byte
	runs           []method.Run
}

// read reads the blocks into the buffer, and shortens the batch to those that arrived whole.
func (b *batch) read(s *Segment, buffer *[]byte) {
	start := s.Blocks[b.from].Offset
	b.marked = arena.Fit(&s.arena, buffer, int(s.Blocks[b.to-1].End()-start))
	var n int
	n, b.err = s.Source.Read(b.marked, s.BlocksOffset+start)
	for b.to > b.from && s.Blocks[b.to-1].End() > start+int64(n) {
		b.to--
	}
}

// expand checks the blocks and unpacks those that are wanted, end to end. It stops at a fault that it cannot pass.
func (b *batch) expand(s *Segment, worker int, task *Task) {
	b.excerpts = b.excerpts[:0]
	b.textSum = 0
	b.hasLoss = false
	start := s.Blocks[b.from].Offset
	// room is the rest of the text buffer, which is not taken until a block is wanted.
	var room []byte
	for i := b.from; i < b.to; i++ {
		block := &s.Blocks[i]
		packed, ok := block.Verify(b.marked[block.Offset-start : block.End()-start])
		if !ok {
			if b.lose(s, task, i, s.damaged(i, "fails its checksum")) {
				continue
			}
			return
		}
		if task.Wanted != nil && !task.Wanted(worker, i, packed) {
			continue
		}
		if room == nil {
			room = arena.Fit(&s.arena, &b.text, s.textBytes(i, b.to)+method.Slack)
		}
		written, err := b.expandBlock(s, worker, task, i, packed, room)
		if err != nil && !b.lose(s, task, i, err) {
			return
		}
		if task.takesAll() {
			b.textSum = checksum.Update(b.textSum, room[:written])
		}
		room = room[written:]
	}
}

// lose takes the fault of block i, and reports whether the task goes on.
func (b *batch) lose(s *Segment, task *Task, i int, fault error) bool {
	if !task.GoesOn || !errors.Is(fault, container.ErrCorrupt) {
		b.err = fault
		return false
	}
	block := &s.Blocks[i]
	b.excerpts = append(b.excerpts, Excerpt{Before: s.Before.Then(block.Before), Loss: &Loss{block.Text.Bytes, fault}})
	b.hasLoss = true
	return true
}

// expandBlock writes to room as much of block i as the task needs, and adds that to the excerpts.
func (b *batch) expandBlock(s *Segment, worker int, task *Task, i int, packed, room []byte) (written int, err error) {
	size := int(s.Blocks[i].Text.Bytes)
	before := s.Before.Then(s.Blocks[i].Before)
	abridged := false
	if task.Abridge != nil {
		b.runs, abridged = task.Abridge(worker, i, packed, room[:size+method.Slack], b.runs[:0])
	}
	if !abridged {
		if err := s.Unpack(worker, i, packed, room); err != nil {
			return 0, err
		}
		b.add(Excerpt{Text: room[:size], Before: before})
		return size, nil
	}
	for _, run := range b.runs {
		skipped := container.Extent{Bytes: int64(run.Offset), Newlines: int64(run.Newlines)}
		b.add(Excerpt{Text: room[written:][:run.Bytes], Before: before.Then(skipped)})
		written += run.Bytes
	}
	return written, nil
}

// add joins a block's text to the last excerpt if it goes on from there, as it then does in the buffer too.
func (b *batch) add(e Excerpt) {
	if len(b.excerpts) > 0 {
		last := &b.excerpts[len(b.excerpts)-1]
		if last.Loss == nil && last.Before.Bytes+int64(len(last.Text)) == e.Before.Bytes {
			last.Text = last.Text[:len(last.Text)+len(e.Text)]
			return
		}
	}
	b.excerpts = append(b.excerpts, e)
}
