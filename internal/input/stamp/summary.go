package stamp

import (
	"bytes"
	"errors"
)

// A Trail is what some lines leave to those after them. The zero Trail is that of no lines.
type Trail struct {
	// Last is the last time among them.
	Last Stamp
	// These count the lines that have a time, and those whose timestamp is of a kind that is none.
	Timed, Dateless, Ambiguous int64
}

// Add takes the stamp of the next line.
func (t *Trail) Add(s Stamp) {
	switch {
	case s.IsTime():
		t.Last = s
		t.Timed++
	case s.Kind == Dateless:
		t.Dateless++
	case s.Kind == Ambiguous:
		t.Ambiguous++
	}
}

// Join takes the trail of the next lines.
func (t *Trail) Join(next Trail) {
	if next.Last.IsTime() {
		t.Last = next.Last
	}
	t.Timed += next.Timed
	t.Dateless += next.Dateless
	t.Ambiguous += next.Ambiguous
}

// Fault takes the trail of a whole text, and says why no window can be trusted on it. A few timestamps that
// cannot be read are taken for parts of messages. If most cannot, then the few that can are those parts.
func (t *Trail) Fault() error {
	switch {
	case t.Ambiguous > t.Timed:
		return errors.New("its dates could be day or month first")
	case t.Dateless > t.Timed:
		return errors.New("its times of day have no date that can be read")
	case t.Timed == 0:
		return errors.New("no times were found in it")
	default:
		return nil
	}
}

// A Summary tells enough of a group of lines for a search to pass over them.
type Summary struct {
	Trail
	// Inherits says that the first line has no time of its own.
	Inherits bool
	// extremes holds, for each kind that is a time, the whole seconds of its least and its greatest stamp.
	extremes [kinds - Local]extremes
}

type extremes struct {
	isSet           bool
	least, greatest int64
}

// Summarise reads lines that end with newlines, but for the last.
func (r *Reader) Summarise(text []byte) (sum Summary) {
	isFirst := true
	for line := range bytes.Lines(text) {
		s := r.Read(bytes.TrimSuffix(line, []byte{'\n'}))
		sum.Add(s)
		sum.Inherits = sum.Inherits || isFirst && !s.IsTime()
		isFirst = false
		if !s.IsTime() {
			continue
		}
		e := &sum.extremes[s.Kind-Local]
		if !e.isSet {
			*e = extremes{true, s.Seconds, s.Seconds}
		}
		e.least = min(e.least, s.Seconds)
		e.greatest = max(e.greatest, s.Seconds)
	}
	return sum
}

// Touches is false only if the window holds none of a group's own times.
func (w *Window) Touches(sum *Summary) bool {
	for i, e := range sum.extremes {
		all := span{Stamp{Seconds: e.least}, Stamp{Seconds: e.greatest + 1}}
		for _, inside := range w.spans[Local+Kind(i)] {
			if e.isSet && inside.meets(all) {
				return true
			}
		}
	}
	return false
}
