package plan

import (
	"context"

	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/segment"
)

// Neighbours is the most segments that a search loads only to fetch context: an earlier one, and a twin.
const Neighbours = 2

const (
	// Making a sieve reads the model, and takes about as long as unpacking this many times its size.
	textPerModelByte = 12
	// A list of more than shortList words takes longer to look up than textPerWord bytes for each take to read.
	shortList, textPerWord = 64, 1 << 10
)

// A Segment is a loaded segment, and what its method says of its blocks.
type Segment struct {
	*segment.Segment
	plan *Plan
	// lines passes the blocks that may hold a selected line, and nuls those that may hold a NUL.
	// They are apart because only the first NUL matters.
	lines, nuls method.Sieve
}

var needsNUL = &literal.Needs{Any: []literal.Need{{literal.Choice{literal.Literal{0}}}}}

// sieve also starts to get the blocks that are left.
func (p *Plan) sieve(ctx context.Context, loaded *segment.Segment) *Segment {
	u := &Segment{Segment: loaded, plan: p}
	if u.isWorthSieving() {
		u.makeSieves()
	}
	blocks := 0
	for from := 0; from < len(u.Blocks); from++ {
		to := from
		for to < len(u.Blocks) && !u.skips(to) {
			to++
		}
		if to > from {
			start := u.Blocks[from].Offset
			u.Source.Expect(ctx, u.BlocksOffset+start, u.Blocks[to-1].End()-start)
		}
		blocks += to - from
		from = to
	}
	// A sieve sees to what it needs of the model.
	if passesAll(u.lines) {
		u.Model.Expect(blocks)
	}
	return u
}

func (u *Segment) isWorthSieving() bool {
	literals := u.plan.needs.Literals
	// No sieve can tell what time the lines after a block inherit from it.
	if literals == nil || u.plan.needs.Window != nil {
		return false
	}
	var left int64
	for i := range u.Blocks {
		if u.IsPlanned(i) {
			left += u.Blocks[i].Text.Bytes
		}
	}
	isLittle := left < u.Text().Bytes && left <= textPerModelByte*int64(len(u.Head.Model))
	isLongList := len(literals.Any) > shortList && left < textPerWord*int64(len(literals.Any))
	return !isLittle && !isLongList
}

func (u *Segment) makeSieves() {
	needs := &u.plan.needs
	lines := u.Model.Sieve(needs.Literals, needs.Detail)
	if lines.NotUTF8 {
		u.plan.notUTF8.Store(true)
	}
	if passesAll(lines) || needs.hasContext() && (u.SegmentsAtOnce() <= Neighbours || !u.AllowAnyOrder()) {
		return // Nothing is spared, or lines of context could not be fetched from what is.
	}
	u.lines = lines
	if u.MayHoldFirstNUL() {
		u.nuls = u.Model.Sieve(needsNUL, method.WholeBlocks)
	} else {
		u.nuls = method.Sieve{None: true}
	}
}

func passesAll(sieve method.Sieve) bool {
	return !sieve.None && sieve.Passes == nil && sieve.Lines == nil
}

func passes(sieve method.Sieve, worker int, packed []byte) bool {
	return !sieve.None && (sieve.Passes == nil || sieve.Passes(worker, packed))
}

// MayHoldFirstNUL reports whether the search still looks for a NUL, and the segment may have one.
func (u *Segment) MayHoldFirstNUL() bool {
	return u.plan.seeksNUL.Load() && !u.nuls.None && u.Model.MayHold(0)
}

// BlockStart returns the offset in the whole text at which a block starts, or the segment ends.
func (u *Segment) BlockStart(i int) int64 {
	if i == len(u.Blocks) {
		return u.Before.Bytes + u.Text().Bytes
	}
	return u.Before.Bytes + u.Blocks[i].Before.Bytes
}

// IsPlanned reports whether the indexes leave a block. One that they do not shares no line with one that they do.
func (u *Segment) IsPlanned(i int) bool { return u.plan.Touches(u.BlockStart(i), u.BlockStart(i+1)) }

// isBeyondSieves is true of a block with a line that crosses either of its ends, since no sieve can judge that line.
func (u *Segment) isBeyondSieves(i int) bool {
	sharesLine := u.Blocks[i].Text.Open || u.Before.Then(u.Blocks[i].Before).Open
	return sharesLine || u.plan.unsieved.touch(u.BlockStart(i), u.BlockStart(i+1))
}

func (u *Segment) seeksNUL() bool { return !u.nuls.None && u.plan.seeksNUL.Load() }

// skips names the blocks that need not be read.
func (u *Segment) skips(i int) bool {
	return !u.IsPlanned(i) || u.lines.None && !u.seeksNUL() && !u.isBeyondSieves(i)
}

// wants judges a block that has been read.
func (u *Segment) wants(worker, i int, packed []byte) bool {
	return u.isBeyondSieves(i) || passes(u.lines, worker, packed) || u.seeksNUL() && passes(u.nuls, worker, packed)
}

// abridge writes only some lines of a block, if those will do.
func (u *Segment) abridge(worker, i int, packed, out []byte, runs []method.Run) (_ []method.Run, ok bool) {
	needs := &u.plan.needs
	// The first line may start with a byte-order mark, and no other must be taken for it.
	mayMisplaceMark := needs.Detail >= method.LinesAlone && u.BlockStart(i) == 0 && u.Model.MayHold(charset.Mark[0])
	if mayMisplaceMark || u.isBeyondSieves(i) || u.seeksNUL() && passes(u.nuls, worker, packed) {
		return runs, false
	}
	return u.lines.Lines(worker, packed, out, runs)
}

// Task returns the task that gives what the search must see of the blocks from one on. It goes on past damaged ones.
func (u *Segment) Task(from int) segment.Task {
	task := segment.Task{From: from, To: len(u.Blocks), GoesOn: true}
	for task.From < task.To && u.skips(task.From) {
		task.From++
	}
	for task.From < task.To && u.skips(task.To-1) {
		task.To--
	}
	// A task that spares nothing also verifies the checksum of the text.
	for i := task.From; i < task.To && task.Skips == nil; i++ {
		if u.skips(i) {
			task.Skips = u.skips
		}
	}
	if !passesAll(u.lines) {
		task.Skips = u.skips
		task.Wanted = u.wants
		task.WantsMany = u.lines.Common
	}
	if u.lines.Lines != nil {
		task.Abridge = u.abridge
	}
	return task
}
