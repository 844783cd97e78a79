package tree

import (
	"unicode/utf8"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/internal/search"
	"github.com/mdz/mdz/internal/search/plan"
	"github.com/mdz/mdz/internal/segment"
)

// A verdict says whether a file is to be handed on. That of a file is the greatest of its parts'.
type verdict int

const (
	rejected verdict = iota
	// doubtful asks for a trial of the whole file.
	doubtful
	selected
)

// A part is what an excerpt has of a file.
type part struct {
	entry   *archive.Entry
	verdict verdict
	// text starts at an offset in the file.
	offset int64
	text   []byte
}

// A batch lists the parts that matter in some excerpts, and the error that follows them.
type batch struct {
	parts []part
	err   error
}

// Visit implements plan.Visitor.
func (r *run) Visit(u *plan.Segment) error {
	defer u.Release()
	if missing := u.Slots() - len(r.batches); missing > 0 {
		r.batches = append(r.batches, make([]batch, missing)...)
	}
	task := u.Task(0)
	sparesMost := task.Skips != nil && !task.WantsMany
	task.Process = func(worker, slot int, excerpts []segment.Excerpt) {
		b := &r.batches[slot]
		r.tryAll(b, excerpts...)
		for i := 0; i < len(b.parts) && sparesMost; i++ {
			r.complete(&b.parts[i], u, worker)
		}
	}
	task.Deliver = func(slot int, _ []segment.Excerpt) error { return r.take(&r.batches[slot]) }
	return u.Run(task)
}

// complete makes a selected part all of its file, if that is small. The neighbouring blocks are likely
// to be spared, and reading them later would load the vocabulary again. It leaves any damage to that reading.
func (r *run) complete(p *part, u *plan.Segment, worker int) {
	e := p.entry
	isWithin := e.Offset >= u.BlockStart(0) && e.Offset+e.Size <= u.BlockStart(len(u.Blocks))
	if p.verdict != selected || int64(len(p.text)) == e.Size || e.Size > r.HeldBytes || !isWithin {
		return
	}
	start := e.Offset + p.offset
	text, err := u.AppendText(make([]byte, 0, e.Size), worker, e.Offset, start)
	if err == nil {
		text, err = u.AppendText(append(text, p.text...), worker, start+int64(len(p.text)), e.Offset+e.Size)
	}
	if err == nil {
		p.offset = 0
		p.text = text
	}
}

// Lose implements plan.Visitor.
func (r *run) Lose(e segment.Excerpt) error {
	var b batch
	r.tryAll(&b, e)
	return r.take(&b)
}

// tryAll cuts excerpts in parts. A file of which text is lost is selected, so that the attempt to read it names it.
func (r *run) tryAll(b *batch, excerpts ...segment.Excerpt) {
	*b = batch{parts: b.parts[:0]}
	for _, x := range excerpts {
		from, to := x.Before.Bytes, x.End()
		var entries []*archive.Entry
		if entries, b.err = r.Table.Touching(from, to); b.err != nil {
			return
		}
		for _, e := range entries {
			start, end := max(e.Offset, from), min(e.Offset+e.Size, to)
			if start >= end || !r.isTried(e) {
				continue
			}
			p := part{entry: e, verdict: selected, offset: start - e.Offset}
			if x.Loss == nil {
				p.text = x.Text[start-from : end-from]
				p.verdict = r.tryPart(p, x.Before.Open)
			}
			if p.verdict != rejected || end-start < e.Size {
				b.parts = append(b.parts, p)
			}
		}
	}
}

// tryPart is also told whether the excerpt starts within a line.
func (r *run) tryPart(p part, startsOpen bool) verdict {
	// The search might take a byte from here up for the start of a byte-order mark, which in the middle of a file it is not.
	const leastMarkByte = 0xef
	isFirst := p.offset == 0
	isLast := p.offset+int64(len(p.text)) == p.entry.Size
	if isFirst && format.Of(p.text) != format.Plain {
		return selected
	}
	if !isFirst || !isLast {
		cutsLine := !isFirst && (startsOpen || p.text[0] >= leastMarkByte) || !isLast && p.text[len(p.text)-1] != '\n'
		mayBePacked := !r.Table.MarksPacked() && !utf8.Valid(p.text)
		if cutsLine || mayBePacked || !r.trial.JudgesLinesAlone() {
			return doubtful
		}
	}
	trial := search.New(r.ctx, r.trial, nil)
	return r.judge(trial.Finish(trial.Bytes(p.text)))
}

// tryWhole is given as many of the file's first bytes as are in memory.
func (r *run) tryWhole(e *archive.Entry, held []byte) verdict {
	text, err := r.content(e, held)
	if err != nil {
		return selected
	}
	var start [format.StartBytes]byte
	n, err := text.ReadAt(start[:], 0)
	if err != nil && !container.IsEnd(err) || format.Of(start[:n]) != format.Plain {
		return selected
	}
	trial := search.New(r.ctx, r.trial, nil)
	return r.judge(trial.Finish(trial.Plain(text)))
}

// judge selects a file whose trial has failed. The real search then reports the error, under the file's name.
func (r *run) judge(outcome search.Outcome, err error) verdict {
	if outcome.Selected > 0 || err != nil {
		return selected
	}
	if outcome.NotUTF8 {
		r.notUTF8.Store(true)
	}
	return rejected
}

// take joins the parts of each file, and hands the files on in order.
func (r *run) take(b *batch) error {
	for _, p := range b.parts {
		e := p.entry
		if r.open.entry == nil || e.Start != r.open.entry.Start {
			if e.Start < r.done {
				continue
			}
			if err := r.passOn(e.Start); err != nil {
				return err
			}
			r.open = part{entry: e}
			r.done = e.Start + 1
		}
		r.open.verdict = max(r.open.verdict, p.verdict)
		isHeld := e.Size <= r.HeldBytes && p.offset <= int64(len(r.open.text))
		if isHeld {
			r.open.text = append(r.open.text[:p.offset], p.text...)
		}
		isOver := p.offset+int64(len(p.text)) == e.Size
		if isOver || !isHeld && r.open.verdict != rejected {
			r.plan.SkipTo(e.Offset + e.Size)
			if err := r.closeFile(); err != nil {
				return err
			}
		}
	}
	if b.err != nil {
		return b.err
	}
	return r.ctx.Err()
}

func (r *run) closeFile() error {
	file := r.open
	r.open = part{}
	if file.entry == nil {
		return nil
	}
	return r.handOn(file)
}
