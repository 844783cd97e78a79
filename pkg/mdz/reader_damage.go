package mdz

import (
	"errors"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/segment"
)

// Next implements segment.Heads. After damage it resumes, but only when it is called again, by which
// time the segment before has been unpacked.
func (in *input) Next(a *arena.Arena) (*container.Segment, error) {
	if in.isLost {
		if _, err := in.sections.Resume(); err != nil {
			return nil, err
		}
	}
	head, err := in.sections.Next(a)
	in.isLost = errors.Is(err, ErrCorrupt)
	return head, err
}

// Seekable implements segment.Heads.
func (in *input) Seekable() bool { return in.sections.Seekable() }

// goesOn reports an error if it is damage that the Reader is to pass.
func (z *Reader) goesOn(err error) bool {
	if z.settings.damageReport == nil || !errors.Is(err, ErrCorrupt) {
		return false
	}
	// A cut is met in a block, and again where the next section is due.
	if message := err.Error(); message != z.input.lastDamage {
		z.input.lastDamage = message
		z.settings.damageReport(err)
	}
	return true
}

// deliverPastDamage is Segment.Deliver for a Reader that goes on.
func (z *Reader) deliverPastDamage(s *segment.Segment, from, to int, deliver func([]byte) error) error {
	var writeErr error
	err := s.Run(segment.Task{From: from, To: to, GoesOn: true, Deliver: func(_ int, excerpts []segment.Excerpt) error {
		for _, e := range excerpts {
			if e.Loss != nil {
				z.goesOn(e.Loss.Cause)
			} else if writeErr = deliver(e.Text); writeErr != nil {
				break
			}
		}
		return writeErr
	}})
	if writeErr == nil && z.goesOn(err) {
		z.nextBlock = len(s.Blocks)
		return nil
	}
	return err
}
