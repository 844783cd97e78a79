package search

import (
	"bytes"
	"math"
	"slices"
	"sync"

	"golang.org/x/text/encoding"

	"github.com/mdz/mdz/internal/container/index"
	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/internal/input/stamp"
	"github.com/mdz/mdz/internal/method/literal"
	"github.com/mdz/mdz/internal/search/field"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/search/plan"
)

// A Query is a pattern and what to report.
type Query struct {
	Pattern *match.Pattern
	Invert  bool
	// AnyLine says that the pattern matches every line, so that it need not be tried.
	AnyLine bool
	// A selected line also passes all the Tests, and is in the Window if that is set. Invert does not concern them.
	Tests     []Test
	Window    *stamp.Window
	TimeRules stamp.Rules
	// Fields, if set, is one of the Tests. It also asks that some line of the text be JSON.
	Fields *field.Filter

	Before, After int
	// MaxCount stops after that many selected lines, if it is positive.
	MaxCount int64
	// DetectBinary reads a NUL as a line end, and marks the lines from there on.
	// With SkipBinary the search ends there instead, and nothing counts as selected.
	DetectBinary, SkipBinary bool
	// Encoding is nil for UTF-8, or for UTF-16 with a byte-order mark.
	Encoding encoding.Encoding
	// Only lines that start from From and before To are reported. To is 0 for no bound.
	From, To int64
	// NoPlaces says that the number, the offset and the gap of a line may be wrong.
	NoPlaces bool

	// needs is made once for all copies of the Query, since a long list of patterns takes time.
	needs func() plan.Needs
}

// A Test decides on each line by itself. It is safe for concurrent use.
type Test interface {
	// Lines appends the lines that pass, with their ends. Text is whole lines. An error tells of a
	// line that could not be judged: the search goes on, and returns it at its end.
	Lines(passing []match.Span, text []byte, lineEnd byte) ([]match.Span, error)
	// Needs returns what a line holds if it passes or causes an error. Only an index is asked for what is common.
	Needs() (rare, common literal.Need)
}

// HasTests reports whether more than the pattern decides. A text may then also be unfit for the query as a whole.
func (q *Query) HasTests() bool { return q.Window != nil || len(q.Tests) > 0 }

// caresForUTF8 reports whether lines might be missed because the text is in another encoding.
func (q *Query) caresForUTF8() bool {
	return q.Pattern.NonASCII || q.Fields != nil && q.Fields.NonASCII
}

// Settle follows the last change to what the query selects.
func (q *Query) Settle() {
	settled := *q
	q.needs = sync.OnceValue(func() (needs plan.Needs) {
		if !settled.readsStoredLines() || settled.Window != nil && !settled.TimeRules.AreUsual() {
			return needs
		}
		needs.Window = settled.Window
		var rare, all literal.Need
		for _, test := range settled.Tests {
			itsRare, itsCommon := test.Needs()
			rare = append(rare, itsRare...)
			all = slices.Concat(all, itsRare, itsCommon)
		}
		needs.Literals = settled.literalsWith(rare)
		needs.Grams = index.NewQuery(settled.literalsWith(all))
		return needs
	})
}

// literalsWith returns what every selected line holds, or nil, given what it holds for the tests.
func (q *Query) literalsWith(tested literal.Need) (needs *literal.Needs) {
	if !q.Invert {
		needs = q.Pattern.Needs()
	}
	if len(tested) == 0 {
		return needs
	}
	both := &literal.Needs{Any: []literal.Need{tested}, BeyondASCII: q.caresForUTF8()}
	// Joined to each of a long list, the tests' literals would cost more than they spare.
	const mostJoined = 8
	switch {
	case needs == nil || needs.Near != nil:
	case len(needs.Any) > mostJoined:
		both.Any = needs.Any
		both.Folded = needs.Folded
	default:
		both.Any = nil
		both.Folded = needs.Folded
		for _, need := range needs.Any {
			both.Any = append(both.Any, slices.Concat(need, tested))
		}
	}
	return both
}

// Needs returns what a plan must leave of a text for the query. It only spares work.
func (q *Query) Needs() plan.Needs {
	if q.needs == nil {
		q.Settle()
	}
	needs := q.needs()
	needs.Before = q.Before
	needs.After = q.After
	return needs
}

// Trial returns a query that only tells whether this one may select a line. It may be given a
// part of a text, so it leaves it to the real search to skip binary ones.
func (q Query) Trial() Query {
	q.SkipBinary = false
	q.Before = 0
	q.After = 0
	q.MaxCount = 1
	return q
}

// JudgesLinesAlone reports whether a text that is cut after any newline has the same lines selected in its parts.
func (q *Query) JudgesLinesAlone() bool { return q.readsStoredLines() }

// readsStoredLines tells whether the lines are those that a file's tables count, byte for byte.
func (q *Query) readsStoredLines() bool { return q.Encoding == nil && q.Pattern.LineEnd == '\n' }

func (q *Query) hasContext() bool { return q.Before > 0 || q.After > 0 }

// isWhole takes the query as New has completed it.
func (q *Query) isWhole() bool { return q.From == 0 && q.To == math.MaxInt64 }

// NeedsWholeText reports whether what is said of a line can depend on text far before it, given the text's start.
func (q *Query) NeedsWholeText(start []byte) bool {
	return q.hasContext() || q.MaxCount > 0 || !q.readsStoredLines() || charset.UTF16(start) != nil ||
		q.DetectBinary && bytes.IndexByte(start, 0) >= 0
}

// A Line is a selected line or a line of context. Its Text is valid during the call that it is passed to.
type Line struct {
	Text           []byte // without its end
	Number, Offset int64
	Context        bool
	// Gap says that lines were left out since the last one.
	Gap    bool
	Binary bool
}

// Spans yields the matches in a line that starts at the given offset. It is safe for concurrent use.
func (q *Query) Spans(line []byte, offset int64, yield func(start, end int) bool) {
	skip := q.markBytes(line, offset)
	m := q.Pattern.Matcher()
	m.Spans(line[skip:], func(start, end int) bool { return yield(skip+start, skip+end) })
	m.Release()
}

// markBytes returns the size of a byte-order mark that patterns should not see.
func (q *Query) markBytes(line []byte, offset int64) int {
	if offset == 0 && !q.Pattern.HasBOM && bytes.HasPrefix(line, []byte(charset.Mark)) {
		return len(charset.Mark)
	}
	return 0
}
