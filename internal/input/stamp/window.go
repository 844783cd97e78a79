package stamp

import (
	"errors"
	"time"
)

// A Window is the times from one bound and before another. It is safe for concurrent use.
type Window struct {
	// spans holds, for each kind, the stamps that are inside.
	spans [kinds][]span
}

// A span holds its start and not its end.
type span struct{ from, to Stamp }

// farSeconds is beyond any stamp, and far from overflowing.
const farSeconds = 1 << 50

var (
	earliest = Stamp{Seconds: -farSeconds}
	latest   = Stamp{Seconds: farSeconds}
)

// NewWindow takes what has no zone, be it a bound or a line, to be in the given one.
func NewWindow(since, until Bound, zone *time.Location, now time.Time) (*Window, error) {
	whole := span{since.at, until.at}
	if !whole.from.IsTime() {
		whole.from = earliest
	}
	if !whole.to.IsTime() {
		whole.to = latest
	}
	w := new(Window)
	w.spans[Zoned] = []span{whole.instants(zone)}
	w.spans[Local] = whole.onClock(zone)
	if instants := w.spans[Zoned][0]; instants.to.before(instants.from) {
		return nil, errors.New("the window ends before it starts")
	}

	// Some year puts any line in a window with an open end, so a line takes the one that puts it nearest the other end.
	const halfYear = 365 * day / 2
	switch {
	case whole.from == earliest:
		whole.from = whole.to.plus(-halfYear)
	case whole.to == latest:
		whole.to = whole.from.plus(halfYear)
		// A window that starts in the last year reaches at least until now, in any zone.
		tomorrow := instant(now).plus(day)
		if whole.to.before(tomorrow) && (since.isAge || tomorrow.before(whole.from.plus(2*halfYear))) {
			whole.to = tomorrow
		}
	}
	w.spans[YearlessZoned] = inAnyYear([]span{whole.instants(zone)})
	w.spans[Yearless] = inAnyYear(whole.onClock(zone))
	return w, nil
}

// Holds reports whether a stamp is in the window. One that is no time is in none.
func (w *Window) Holds(s Stamp) bool {
	for _, inside := range w.spans[s.Kind] {
		if !s.before(inside.from) && s.before(inside.to) {
			return true
		}
	}
	return false
}

func offsetIn(zone *time.Location, seconds int64) int64 {
	_, offset := time.Unix(seconds, 0).In(zone).Zone()
	return int64(offset)
}

func (s span) instants(zone *time.Location) span {
	return span{firstShown(s.from, zone), firstShown(s.to, zone)}
}

// firstShown returns the first instant at which the zone's clocks show a local time or have passed it.
func firstShown(s Stamp, zone *time.Location) Stamp {
	if s.Kind != Local {
		return s
	}
	s.Kind = Zoned
	before, after := offsetIn(zone, s.Seconds-day), offsetIn(zone, s.Seconds+day)
	for _, offset := range [...]int64{before, after} {
		if offsetIn(zone, s.Seconds-offset) == offset {
			return s.plus(-offset)
		}
	}
	change, _ := time.Unix(s.Seconds-before, 0).In(zone).ZoneBounds()
	return instant(change)
}

// onClock returns what the zone's clocks show during a span. A bound without a zone stays as it is written.
//
// Where clocks are set back, a time that they show twice is inside if either showing is. Where they are set
// forward, the times that they skip lie just before the change.
func (s span) onClock(zone *time.Location) []span {
	shown := func(t Stamp) Stamp {
		if t.Kind != Zoned {
			return t
		}
		return t.plus(offsetIn(zone, t.Seconds))
	}
	hull := span{shown(s.from), shown(s.to)}
	spans := []span{hull}
	instants := s.instants(zone)
	for _, bound := range [...]Stamp{s.from, s.to} {
		if bound.Kind != Zoned {
			continue
		}
		start, end := time.Unix(bound.Seconds, 0).In(zone).ZoneBounds()
		for _, t := range [...]time.Time{start, end} {
			change := instant(t)
			if t.IsZero() || !instants.from.before(change) || instants.to.before(change) {
				continue
			}
			upTo := span{hull.from, change.plus(offsetIn(zone, change.Seconds-1))}
			onFrom := span{shown(change), hull.to}
			if s.to.Kind == Zoned && hull.to.before(upTo.to) {
				spans = append(spans, upTo)
			}
			if s.from.Kind == Zoned && onFrom.from.before(hull.from) {
				spans = append(spans, onFrom)
			}
		}
	}
	return spans
}

// inAnyYear returns the stamps without a year that some year puts in one of the spans.
func inAnyYear(spans []span) (yearless []span) {
	// With a zone, a stamp may be up to a day outside its year.
	possible := span{Stamp{Seconds: -day}, Stamp{Seconds: 368 * day}}
	for _, s := range spans {
		if s.to.Seconds-s.from.Seconds > 366*day {
			return []span{possible}
		}
		first := time.Unix(s.from.Seconds, 0).UTC().Year() - 1
		for year := first; year <= first+3; year++ {
			start := firstOfMarch(year)
			if moved := (span{s.from.plus(-start), s.to.plus(-start)}); moved.meets(possible) {
				yearless = append(yearless, moved)
			}
		}
	}
	return yearless
}

func (s span) meets(other span) bool { return s.from.before(other.to) && other.from.before(s.to) }
