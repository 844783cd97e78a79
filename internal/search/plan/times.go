package plan

import "github.com/mdz/mdz/internal/input/stamp"

// A passed is a group that a search with a window does not see, and what its lines would have told it.
type passed struct {
	end   int64
	trail stamp.Trail
}

// applyWindow leaves out the pieces whose lines are all outside the window, by their own times and by the one that
// they inherit. A piece whose times are not known exactly is wanted whatever it holds, since later lines may inherit one.
func (p *Plan) applyWindow(pieces []piece) {
	window := p.needs.Window
	inheritsInside := false
	var before piece
	var at int64
	for i := range pieces {
		c := &pieces[i]
		// The record takes no NUL for a line's end, and knows only its own part of a line that crosses segments.
		sharesLine := before.text.Open || c.text.Open && i+1 < len(pieces)
		if c.times == nil || c.hasNUL || sharesLine || !p.needsAllOf(at, c) {
			c.wanted = true
			inheritsInside = true
		} else {
			c.wanted = c.wanted && (c.times.Inherits && inheritsInside || window.Touches(c.times))
			if c.times.Last.IsTime() {
				inheritsInside = window.Holds(c.times.Last)
			}
		}
		before = *c
		at += c.text.Bytes
	}
}

// PassTo adds to a trail the groups before an offset that were left out, and that it has not had yet. Calls must not overlap.
func (p *Plan) PassTo(offset int64, trail *stamp.Trail) {
	for len(p.passed) > 0 && p.passed[0].end <= offset {
		trail.Join(p.passed[0].trail)
		p.passed = p.passed[1:]
	}
}
