package match

import (
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/search/match/dfa"
	"github.com/mdz/mdz/internal/search/match/dialect"
)

// expressions is the patterns that automata run.
type expressions struct {
	end dfa.LineEnd
	// core selects the lines, and its matches span at most coreReach bytes. Those of the whole span reach.
	core             *dfa.Program
	coreReach, reach int
	// whole returns the programs that find matches, which many searches never need.
	whole func() (forward, reversed *dfa.Program)

	// needs has an entry for each pattern, or is nil if some pattern needs no literal.
	needs []literal.Need
	// complete says that the patterns match nothing but those literals.
	folded, complete bool
	// fingerprint, if set, passes some place within every match.
	fingerprint *kernel.Fingerprint
}

func compileExpressions(translated []string, o Options) (*expressions, error) {
	parse := func(expression string) (*syntax.Regexp, error) {
		switch {
		case o.WholeLines:
			expression = dialect.WholeLines(expression)
		case o.WholeWords:
			expression = dialect.WholeWords(expression)
		}
		return dialect.Parse(expression, o.dialect())
	}
	// Sorted, patterns with a common start are neighbours, which the parser then merges.
	slices.Sort(translated)
	tree, err := parse("(?:" + strings.Join(translated, ")|(?:") + ")")
	if err != nil {
		return nil, err
	}
	core := dialect.Core(tree)
	e := &expressions{end: o.lineEnd(), coreReach: dialect.Reach(core), reach: dialect.Reach(tree)}
	e.core = dfa.Compile(core, e.end)
	e.whole = sync.OnceValues(func() (forward, reversed *dfa.Program) {
		return dfa.Compile(tree, e.end), dfa.Compile(dialect.Reversed(tree), e.end)
	})
	if len(translated) > maxNeeds {
		return e, nil
	}

	var a analysis
	var needs []literal.Need
	var strongest literal.Choice
	complete := true
	for _, expression := range translated {
		alone, err := parse(expression)
		if err != nil {
			return nil, err
		}
		facts := a.of(alone)
		complete = complete && facts.exact != nil
		need := facts.need()
		if len(need) == 0 {
			return e, nil
		}
		needs = append(needs, need)
		strongest = append(strongest, need.Strongest()...)
	}
	e.needs = needs
	e.folded = a.folded
	e.complete = complete
	e.fingerprint = fingerprintOf(strongest, a.folded)
	return e, nil
}

// fingerprintOf returns nil for more literals than a fingerprint can tell apart.
func fingerprintOf(literals literal.Choice, folded bool) *kernel.Fingerprint {
	const lanes = 8
	if len(literals) > maxAlternatives {
		return nil
	}
	fingerprint := new(kernel.Fingerprint)
	for i, l := range literals {
		literal.Allow(fingerprint, i%lanes, l.RarestPart(), folded)
	}
	return fingerprint
}

type expressionEngine struct {
	*expressions
	finder  *dfa.Finder
	spanner *dfa.Spanner
	cursor  expressionCursor
}

func newExpressionEngine(e *expressions) *expressionEngine {
	return &expressionEngine{expressions: e, finder: dfa.NewFinder(e.core)}
}

// lines runs the automaton only around the places that may hold a literal. Where too many of
// those come to nothing, reading all the text in lanes is quicker.
func (e *expressionEngine) lines(found []int, text []byte) []int {
	const (
		// These count bytes that the automaton could read in the same time.
		costOfPlace = 16
		allowance   = 2 << 10
		lanesGain   = 3
	)
	if e.fingerprint == nil {
		return e.finder.Lines(found, text, 0)
	}
	// The lines before done are settled, and so are the places before at.
	done, wasted := 0, 0
	for at := e.fingerprint.Find(text); at < len(text); at += e.fingerprint.Find(text[at:]) {
		if wasted > allowance+at/lanesGain {
			return e.finder.Lines(found, text, done+LastLineStart(text[done:at], e.end.Byte))
		}
		start, end := e.around(text, done, at)
		if i, _ := e.finder.Find(e.finder.StartAfter(text[:start]), text[start:end]); i >= 0 {
			found = append(found, start+i)
			done = lineEnd(text, start+i, e.end.Byte)
			at = max(at, done)
			continue
		}
		wasted += costOfPlace + end - start
		at++
		if e.coreReach == dialect.Endless {
			at = end
		}
	}
	return found
}

// around returns a part of text[done:] that holds any match through the place at, and the character after it.
func (e *expressionEngine) around(text []byte, done, at int) (start, end int) {
	// Within a short reach, looking for the ends of the line would take longer than reading past them.
	const shortReach, margin = 32, 2 * utf8.UTFMax
	start = max(done, e.end.Boundary(text, max(at-e.coreReach, 0)))
	end = e.end.Boundary(text, min(at+e.coreReach+margin, len(text)))
	if e.coreReach == dialect.Endless {
		start, end = done, len(text)
	}
	if e.coreReach > shortReach {
		start += LastLineStart(text[start:at], e.end.Byte)
		end = lineEnd(text[:end], at, e.end.Byte)
	}
	return start, end
}

func (e *expressionEngine) matchesIn(line []byte) cursor {
	if e.spanner == nil {
		e.spanner = dfa.NewSpanner(e.whole())
	}
	e.cursor = expressionCursor{expressionEngine: e, line: line}
	return &e.cursor
}

// An expressionCursor takes a line region by region. No match crosses the end of one.
type expressionCursor struct {
	*expressionEngine
	line   []byte
	region dfa.Region
	// marked is where the region ends.
	marked int
}

func (c *expressionCursor) next(from int) (start, end int) {
	for {
		if start, end = c.region.Next(from); start >= 0 || c.marked == len(c.line) {
			return start, end
		}
		start, end = c.nextRegion()
		c.region = c.spanner.Mark(c.line, start, end)
		c.marked = end
	}
}

// nextRegion joins the surroundings of the places that may hold a literal, for as long as they touch.
func (c *expressionCursor) nextRegion() (start, end int) {
	const shortLine, crowded = 128, 16
	line := c.line
	if c.fingerprint == nil || c.reach == dialect.Endless || len(line) < shortLine {
		return 0, len(line)
	}
	reach := c.reach + utf8.UTFMax
	at := c.marked + c.fingerprint.Find(line[c.marked:])
	if at == len(line) {
		return at, at
	}
	start = max(c.marked, literal.CharacterStart(line, max(at-reach, 0)))
	for at+reach < len(line) {
		following := at + 1 + c.fingerprint.Find(line[at+1:])
		if following == len(line) || following-at > 2*reach {
			return start, literal.CharacterStart(line, at+reach)
		}
		if following-at < crowded {
			following += 4 * crowded // The region may as well be a little longer than it must.
		}
		at = following
	}
	return start, len(line)
}
