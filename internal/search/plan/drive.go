package plan

import (
	"context"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment"
)

// A Visitor takes what is left of a file, in order. Calls do not overlap.
type Visitor interface {
	// Visit searches a segment, and sees to its release.
	Visit(u *Segment) error
	// Lose hears of text that is lost between segments.
	Lose(e segment.Excerpt) error
}

// A step is a segment, or else damage, or else the error that ends the file.
type step struct {
	loaded *segment.Segment
	sieved *Segment

	// fault is the damage. Lost has a Loss unless it cost no text, and misplaces says that the size of that is unknown.
	fault     error
	lost      segment.Excerpt
	misplaces bool

	err error
}

// A driver runs a plan.
type driver struct {
	*Plan
	ctx     context.Context
	visitor Visitor
	// listed is the segments that are still to come, if the file has a list.
	listed []container.IndexEntry
	// expected is those of them that the plan touched at first, if the file is far away.
	expected []container.IndexEntry
	// The last segment lies from start to end in the text.
	start, end container.Extent
	ended      bool
}

// Run gives the visitor each segment that the plan touches. It goes on past damage, which WithDamage then describes.
func (p *Plan) Run(ctx context.Context, visitor Visitor) error {
	// Most files are one small segment, for which other threads are not worth waking.
	const smallBytes = 1 << 20
	d := &driver{Plan: p, ctx: ctx, visitor: visitor, listed: p.file.Segments, expected: p.touchedIfFar()}
	if d.listed != nil && p.file.size > 0 {
		if err := d.countZeros(p.file.size); err != nil {
			return err
		}
	}
	for {
		s, more := d.load()
		if !more {
			return nil
		}
		u := s.loaded
		mayOverlap := u != nil && p.file.Sections.Seekable() && u.Workers() > 1 && u.SegmentsAtOnce() > 1
		if mayOverlap && (u.Before.Bytes > 0 || u.Text().Bytes > smallBytes) {
			return d.overlap(s)
		}
		d.prepare(&s)
		if err := d.take(s); err != nil {
			return err
		}
	}
}

func (p *Plan) touchedIfFar() (touched []container.IndexEntry) {
	var start int64
	for _, entry := range p.file.Segments {
		if p.file.Sections.IsFar() && p.Touches(start, start+entry.Text.Bytes) {
			touched = append(touched, entry)
		}
		start += entry.Text.Bytes
	}
	return touched
}

// overlap goes on from the given step. Most of a search for something rare is loading
// vocabularies, so later segments are sieved on other threads while one is searched.
func (d *driver) overlap(first step) error {
	atOnce := first.loaded.SegmentsAtOnce()
	if d.needs.hasContext() {
		atOnce = max(1, atOnce-Neighbours)
	}
	workers := min(first.loaded.Workers(), atOnce)
	// The blocks of a far-away file are asked for when their segment is sieved, so it pays to sieve far ahead.
	if !d.file.Sections.IsFar() {
		atOnce = min(workers+1, atOnce)
	}
	steps := make([]step, atOnce)
	err := parallel.Pipeline{
		Start: func(slot int) (more bool) {
			if first.loaded == nil {
				steps[slot], more = d.load()
				return more
			}
			steps[slot] = first
			first = step{}
			return true
		},
		Work: func(_, slot int) { d.prepare(&steps[slot]) },
		Deliver: func(slot int) error {
			s := steps[slot]
			steps[slot] = step{}
			return d.take(s)
		},
	}.Run(workers, len(steps))
	for _, s := range steps {
		if s.loaded != nil {
			s.loaded.Release()
		}
	}
	return err
}

// load reports whether there was another step.
func (d *driver) load() (s step, more bool) {
	if d.ended {
		return s, false
	}
	next := d.nextInOrder
	if d.file.Segments != nil {
		next = d.nextListed
	}
	loaded, err := d.file.Loader.Load(next)
	switch {
	case err == nil:
		s.loaded = loaded
	case isDamage(err):
		s = d.passOver(err)
	case container.IsEnd(err):
		d.ended = true
		if d.file.Segments == nil {
			s.err = d.countZeros(d.file.Sections.Offset())
		}
		return s, s.err != nil
	default:
		s.err = err
	}
	d.ended = d.ended || s.err != nil
	return s, true
}

// nextListed returns the head of the next segment that the plan touches.
func (d *driver) nextListed(a *arena.Arena) (*container.Segment, error) {
	for len(d.listed) > 0 {
		entry := d.listed[0]
		d.listed = d.listed[1:]
		d.start = d.end
		d.end = d.start.Then(entry.Text)
		if d.Touches(d.start.Bytes, d.end.Bytes) {
			for len(d.expected) > 0 && d.expected[0].Offset < entry.Offset {
				d.expected = d.expected[1:]
			}
			d.file.Sections.ExpectHeads(d.expected)
			return d.file.Sections.At(a, entry, d.start)
		}
	}
	return nil, io.EOF
}

func (d *driver) nextInOrder(a *arena.Arena) (*container.Segment, error) {
	d.start = d.end
	if fault := d.file.fault; fault != nil {
		d.file.fault = nil
		return nil, fault
	}
	head, err := d.file.Sections.Next(a)
	if err != nil {
		return nil, err
	}
	d.start = head.Before
	d.end = d.start.Then(head.Text())
	return head, segment.AllowText(d.end.Bytes, d.file.maxText)
}

// passOver loses the segment that could not be loaded. If it is not known where that ends, it looks for the next.
func (d *driver) passOver(fault error) step {
	s := step{fault: fault}
	s.lost = segment.Excerpt{Before: d.start, Loss: &segment.Loss{Bytes: d.end.Bytes - d.start.Bytes, Cause: fault}}
	if s.lost.Loss.Bytes > 0 {
		return s
	}
	gap, err := d.file.Sections.Resume()
	s.err = err
	s.misplaces = !gap.Exact && !gap.Last
	if gap.Exact {
		s.lost.Loss = nil
	}
	d.ended = gap.Last
	return s
}

func (d *driver) countZeros(size int64) (err error) {
	d.StrayZeros, err = d.file.Loader.StrayZeros(d.file.Sections, size)
	return err
}

func (d *driver) prepare(s *step) {
	if s.loaded != nil {
		s.sieved = d.sieve(d.ctx, s.loaded)
	}
}

func (d *driver) take(s step) error {
	if s.sieved != nil {
		return d.visitor.Visit(s.sieved)
	}
	if s.fault != nil {
		d.damage.note(s.fault)
	}
	if s.misplaces {
		d.LosePlaces()
	}
	if s.lost.Loss != nil {
		if err := d.visitor.Lose(s.lost); err != nil {
			return err
		}
	}
	return s.err
}
