package mdz

import (
	"context"
	"fmt"
	"io"
	"iter"
	"sync"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/index"
	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/search"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/search/match/dialect"
	"github.com/mdz/mdz/internal/segment"
)

// A Query says what to look for. The letters are grep's flags.
type Query struct {
	// Patterns are extended regular expressions, any of which may match (-e).
	Patterns   []string
	Fixed      bool // the patterns are plain strings (-F)
	IgnoreCase bool // -i
	WholeWords bool // -w
	WholeLines bool // -x
	Invert     bool // select the lines that do not match (-v)
	// Fuzzy reads each pattern as a word, which matches whole words within Edits edits.
	Fuzzy bool
	Edits int
	// CRLF lets $ and WholeLines match before a carriage return at a line's end.
	CRLF bool
	// Before and After are the lines of context (-B, -A).
	Before, After int
	// MaxCount, if positive, ends the search after that many selected lines (-m).
	MaxCount int64
	// DetectBinary reads NUL as a line end and sets Line.Binary, as grep does without -a.
	DetectBinary bool
	// Encoding names the text's encoding, such as "latin1" or "shift_jis". The
	// default is UTF-8, or UTF-16 if a byte-order mark says so. Lines are
	// reported in UTF-8, and offsets count its bytes.
	Encoding string

	Basic bool // the patterns are basic regular expressions (-G)
	// SmartCase ignores letter case unless a pattern names a capital, as ripgrep's -S does.
	SmartCase bool
	// NullData makes a NUL end a line, in place of a newline (-z). No text is then binary.
	NullData bool
	// SkipBinary takes text with a NUL to have no selected line, and stops where it turns binary (-I).
	SkipBinary bool
	// NoPlaces leaves the Number, Offset and Gap of each Line unspecified. A rare word is then found sooner.
	NoPlaces bool
}

func (q *Query) matchOptions() match.Options {
	o := match.Options{
		IgnoreCase: q.IgnoreCase, SmartCase: q.SmartCase, WholeWords: q.WholeWords, WholeLines: q.WholeLines,
		CRLF: q.CRLF, NullData: q.NullData, Fuzzy: q.Fuzzy, Edits: q.Edits,
	}
	switch {
	case q.Fixed:
		o.Syntax = dialect.Fixed
	case q.Basic:
		o.Syntax = dialect.Basic
	}
	return o
}

// A Searcher is a compiled Query. It is safe for concurrent use, and each search
// leaves its memory to the next, so one Searcher suits many small texts.
type Searcher struct {
	query    search.Query
	settings settings
	*reused
}

// reused is what the searches of a Searcher share.
type reused struct {
	// indexQuery returns nil if no index can help.
	indexQuery func() *index.Query
	loaders    sync.Pool
}

// A Line is a selected line or a line of context. It is valid only during the call that it is passed to.
type Line struct {
	Text    []byte // without its newline
	Number  int64  // from 1; with DetectBinary it is 0 after the first NUL
	Offset  int64  // from 0
	Context bool   // it is only near a selected line
	Gap     bool   // lines were left out between the one before and this one
	Binary  bool   // the text has shown a NUL

	query *search.Query
}

// Matches yields the start and end in Text of each match that is not empty.
func (l *Line) Matches() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) { l.query.Spans(l.Text, l.Offset, yield) }
}

// A Summary is the outcome of a search.
type Summary struct {
	// Selected is the number of selected lines.
	Selected int64
	// NotUTF8 says that a pattern beyond ASCII was tried on text that is not
	// UTF-8. The query may need an Encoding.
	NotUTF8 bool
}

// NewSearcher compiles a query.
func NewSearcher(q Query, options ...Option) (*Searcher, error) {
	settled, err := settle(options)
	if err != nil {
		return nil, err
	}
	if q.Before < 0 || q.After < 0 {
		return nil, fmt.Errorf("%w: a negative number of context lines", ErrOption)
	}
	if q.Fixed && q.Basic {
		return nil, fmt.Errorf("%w: patterns cannot be both Fixed and Basic", ErrOption)
	}
	encoding, err := charset.Named(q.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrOption, err)
	}
	pattern, err := match.Compile(q.Patterns, q.matchOptions())
	if err != nil {
		return nil, err
	}
	s := &Searcher{settings: settled, reused: new(reused), query: search.Query{
		Pattern: pattern, Invert: q.Invert, Before: q.Before, After: q.After, MaxCount: q.MaxCount, Encoding: encoding,
		DetectBinary: (q.DetectBinary || q.SkipBinary) && !q.NullData, SkipBinary: q.SkipBinary, NoPlaces: q.NoPlaces,
	}}
	s.indexQuery = sync.OnceValue(func() *index.Query { return index.NewQuery(s.query.Needs()) })
	s.loaders.New = func() any { return segment.NewLoader(s.settings.loading(method.Little)) }
	return s, nil
}

// Search calls report with each line that the query selects in the compressed
// stream r, in order and one call at a time. It stops with the first error from
// report or ctx. Lines before any damage are reported before the error is returned.
//
// With a nil report the lines are only counted, in bounded memory however long they are.
// If r is a file that can seek, only the parts that are needed are read.
func (s *Searcher) Search(ctx context.Context, r io.Reader, report func(*Line) error) (Summary, error) {
	searcher := search.New(ctx, s.query, s.adapt(report))
	return summarise(searcher, s.stream(searcher, r))
}

func (s *Searcher) stream(searcher *search.Searcher, r io.Reader) error {
	wish := searcher.Wish()
	wish.Query = s.indexQuery()
	plan := s.settings.planRest(r, wish)
	var heads segment.Heads
	if plan != nil {
		heads = plan.Heads()
	} else {
		sections, err := container.NewReader(container.SourceOf(r))
		if err != nil {
			return err
		}
		sections.TrustSkippable = true
		heads = sections
	}
	loader := s.loaders.Get().(*segment.Loader)
	defer s.loaders.Put(loader)
	return searcher.Stream(segment.NewSource(loader, heads, s.settings.maxOutput), plan)
}

// SearchText is Search for text that is not compressed.
func (s *Searcher) SearchText(ctx context.Context, r io.Reader, report func(*Line) error) (Summary, error) {
	searcher := search.New(ctx, s.query, s.adapt(report))
	return summarise(searcher, searcher.Plain(r))
}

// searchBytes is SearchText for text in memory, which it neither copies nor changes.
func (s *Searcher) searchBytes(ctx context.Context, text []byte, report func(*Line) error) (Summary, error) {
	searcher := search.New(ctx, s.query, s.adapt(report))
	return summarise(searcher, searcher.Bytes(text))
}

// SearchShard reports the part of what Search would that lies in f.Shard(i, n).
// With context, a MaxCount, NullData or another encoding it has to search from the start of the
// file. Otherwise it does not look back, and the first line has no Gap.
// Report must not use f.
func (s *Searcher) SearchShard(ctx context.Context, f *File, i, n int, report func(*Line) error) (Summary, error) {
	offset, length, err := f.Shard(i, n)
	if err != nil || length == 0 && i < n {
		return Summary{}, err
	}
	end := offset + length
	q := s.query
	q.From = offset
	if i < n {
		q.To = end
	}
	start := make([]byte, min(f.Size(), search.BinaryWindow))
	if _, err := f.ReadAt(start, 0); err != nil {
		return Summary{}, err
	}
	if q.NeedsWholeText(start) {
		offset = 0
		end = f.Size()
	}
	if err := s.settings.allowOutput(end - offset); err != nil {
		return Summary{}, err
	}
	searcher := search.New(ctx, q, s.adapt(report))
	wish := searcher.Wish()
	wish.Query = s.indexQuery()
	wish.From = offset
	wish.To = end
	plan := f.plan(wish)
	return summarise(searcher, f.eachPlannedSegment(plan, offset, end, searcher.Blocks(plan)))
}

func (s *Searcher) adapt(report func(*Line) error) func(*search.Line) error {
	if report == nil {
		return nil
	}
	var line Line
	return func(l *search.Line) error {
		line = Line{Text: l.Text, Number: l.Number, Offset: l.Offset, Context: l.Context, Gap: l.Gap, Binary: l.Binary, query: &s.query}
		return report(&line)
	}
}

func summarise(searcher *search.Searcher, err error) (Summary, error) {
	outcome, err := searcher.Finish(err)
	return Summary(outcome), err
}
