package match

import (
	"unicode/utf8"

	"github.com/mdz/mdz/internal/search/match/dfa"
)

// A LongLine tells whether a line matches that arrives in pieces, and keeps only its last few bytes.
//
// An engine whose matches have a short reach sees the line through windows that overlap by that
// much. Otherwise an automaton reads every byte, and carries its state from piece to piece.
type LongLine struct {
	matcher *Matcher
	reach   int
	// automaton is nil if the windows serve every engine.
	automaton *expressionEngine
	state     dfa.State
	matched   bool
	// Whatever starts in window before from is settled. Those bytes are kept as the neighbours of the rest.
	window []byte
	from   int
}

// LongLine starts a line.
func (p *Pattern) LongLine() *LongLine {
	l := &LongLine{matcher: p.Matcher()}
	for _, e := range l.matcher.engines {
		switch e := e.(type) {
		case *expressionEngine:
			if e.fingerprint != nil && e.reach <= longText {
				l.reach = e.reach
			} else {
				l.automaton = e
				l.state = e.finder.StartAfter(nil)
			}
		case *textEngine:
			l.reach = max(l.reach, e.reach())
		case *fuzzyEngine:
			l.reach = e.reach
		}
	}
	return l
}

// Add takes the next piece, which has no line end.
func (l *LongLine) Add(piece []byte) {
	if l.matched {
		return
	}
	l.window = append(l.window, piece...)
	unsettled := l.reach + 2*utf8.UTFMax
	if len(l.window)-l.from < 2*unsettled {
		return
	}
	settled := l.matcher.pattern.options.lineEnd().Boundary(l.window, len(l.window)-unsettled)
	l.settle(l.window, settled)
	l.window = append(l.window[:0], l.window[settled-utf8.UTFMax:]...)
	l.from = utf8.UTFMax
}

// End ends the line, and the use of the LongLine. It reports whether the line matches.
func (l *LongLine) End() bool {
	defer l.matcher.Release()
	if !l.matched {
		p := l.matcher.pattern
		line := p.options.trimReturn(l.window)
		l.window = append(l.window, p.LineEnd)
		l.settle(line, len(l.window))
	}
	return l.matched
}

// settle looks for matches up to an offset in the window. Line is the part of the window that a match may take.
func (l *LongLine) settle(line []byte, to int) {
	for _, e := range l.matcher.engines {
		var at int
		if e == engine(l.automaton) {
			at, l.state = l.automaton.finder.Find(l.state, l.window[l.from:to])
		} else {
			at, _ = e.matchesIn(line).next(l.from)
		}
		l.matched = l.matched || at >= 0 && at < to
	}
}
