package plan

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
)

// damage is what a search has passed over. It is changed only in the order of the text.
type damage struct {
	first, last error
	places      int
	// inexact says that text of an unknown size is missing.
	inexact bool
}

func isDamage(err error) bool { return errors.Is(err, container.ErrCorrupt) }

// note counts a fault once, although the end of a file that is cut short is met both by its blocks and by its framing.
func (d *damage) note(fault error) {
	if d.last == nil || !container.IsCutShort(d.last) || !container.IsCutShort(fault) {
		d.places++
	}
	d.first = cmp.Or(d.first, fault)
	d.last = fault
}

// Run does a task that goes on past damage, and notes what it meets. If the file ends within the task's blocks, the rest of them are a loss.
func (u *Segment) Run(task segment.Task) error {
	deliver := task.Deliver
	reached := u.BlockStart(task.From)
	var refusal error
	task.Deliver = func(slot int, excerpts []segment.Excerpt) error {
		for _, e := range excerpts {
			reached = e.End()
			if e.Loss != nil {
				u.plan.damage.note(e.Loss.Cause)
			}
		}
		refusal = deliver(slot, excerpts)
		return refusal
	}
	err := u.Segment.Run(task)
	if refusal != nil || !isDamage(err) {
		return err
	}
	rest := []segment.Excerpt{{Before: container.Extent{Bytes: reached}, Loss: &segment.Loss{Bytes: u.BlockStart(task.To) - reached, Cause: err}}}
	if task.Process != nil {
		task.Process(0, 0, rest)
	}
	return task.Deliver(0, rest)
}

// Each passes on all the text of a run of blocks, whatever the plan says of them.
func (u *Segment) Each(from, to int, deliver func(segment.Excerpt) error) error {
	return u.Run(segment.Task{From: from, To: to, GoesOn: true, Deliver: func(_ int, excerpts []segment.Excerpt) error {
		for _, e := range excerpts {
			if err := deliver(e); err != nil {
				return err
			}
		}
		return nil
	}})
}

// Twin opens the segment once more, to do a second task at the same time. It must be released first.
func (u *Segment) Twin() (*Segment, error) {
	twin, err := u.Segment.Twin()
	if err != nil {
		return nil, err
	}
	return &Segment{Segment: twin, plan: u.plan}, nil
}

// LosePlaces says that the numbers and offsets of later lines may be wrong.
func (p *Plan) LosePlaces() { p.damage.inexact = true }

// WithDamage puts before the error that ended a search, which may be nil, the damage that the search passed over.
func (p *Plan) WithDamage(err error) error {
	d := &p.damage
	if d.first == nil {
		return err
	}
	summary := ""
	if d.places > 1 {
		summary = fmt.Sprintf(" (the first of %d faults)", d.places)
	}
	if d.inexact {
		summary += "; line numbers and offsets after it may be wrong"
	}
	if err != nil {
		return fmt.Errorf("%w%s; then: %w", d.first, summary, err)
	}
	return fmt.Errorf("%w%s", d.first, summary)
}
