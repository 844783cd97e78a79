package mdz

import (
	"context"
	"fmt"
	"io"
	"iter"
	"sync"

	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/search"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/search/match/dialect"
	"github.com/mdz/mdz/internal/search/plan"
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

	// Since and Until keep the lines whose time is from the one and before the other. Each is a date, a date and
	// a time with or without a zone (so also [time.RFC3339Nano]), @ and epoch seconds, or an age such as "2h",
	// which counts back from the call of [NewSearcher]. What has no zone is in the one that TZ names.
	Since, Until string
	// TimeField is the JSON key that holds a line's time, and TimeFormat says how that is written, as strftime would.
	TimeField, TimeFormat string
	// Where keeps the JSON objects that meet all these conditions, such as "http.status>=500".
	//
	// Invert does not concern the times or the conditions. With either, nil Patterns match every line.
	// docs/queries.md has the rules.
	Where []string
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
	loaders  sync.Pool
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
	// StrayZeros is what [Reader.StrayZeros] would give, if [Searcher.Search] has come to the end of the file.
	StrayZeros int64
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
	if q.Patterns == nil && q.hasTests() {
		q.Patterns = []string{""}
	}
	pattern, err := match.Compile(q.Patterns, q.matchOptions())
	if err != nil {
		return nil, err
	}
	s := &Searcher{settings: settled, query: search.Query{
		Pattern: pattern, Invert: q.Invert, Before: q.Before, After: q.After, MaxCount: q.MaxCount, Encoding: encoding,
		DetectBinary: (q.DetectBinary || q.SkipBinary) && !q.NullData, SkipBinary: q.SkipBinary, NoPlaces: q.NoPlaces,
	}}
	if err := q.compileTests(&s.query); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrOption, err)
	}
	s.query.Settle()
	s.loaders.New = func() any { return segment.NewLoader(s.settings.loading(method.Little)) }
	return s, nil
}

// Search calls report with each line that the query selects in the compressed
// stream r, in order and one call at a time. It stops with the first error from
// report or ctx. It goes on past damage, reports every line that passes its checksum, and
// then returns an error that wraps [ErrCorrupt].
//
// With a nil report the lines are only counted, in bounded memory however long they are, unless times or fields are asked for.
// If r is a file that can seek, only the parts that are needed are read.
func (s *Searcher) Search(ctx context.Context, r io.Reader, report func(*Line) error) (Summary, error) {
	loader := s.loaders.Get().(*segment.Loader)
	defer s.loaders.Put(loader)
	file, err := plan.Open(r, loader, s.settings.maxOutput)
	if err != nil {
		return Summary{}, err
	}
	searcher := search.New(ctx, s.query, s.adapt(report))
	return summarise(searcher, searcher.Packed(file, 0, 0))
}

// SearchText is Search for text that is not compressed.
func (s *Searcher) SearchText(ctx context.Context, r io.Reader, report func(*Line) error) (Summary, error) {
	searcher := search.New(ctx, s.query, s.adapt(report))
	return summarise(searcher, searcher.Plain(r))
}

// SearchShard reports the part of what Search would that lies in f.Shard(i, n).
// With context, a MaxCount, NullData or another encoding it has to search from the start of the
// file. Otherwise it looks back only for a time, and the first line has no Gap.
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
	if offset, err = q.LookBack(f, offset); err != nil {
		return Summary{}, err
	}
	if err := s.settings.allowOutput(end - offset); err != nil {
		return Summary{}, err
	}
	if offset == end {
		return Summary{}, nil
	}
	loader := s.loaders.Get().(*segment.Loader)
	defer s.loaders.Put(loader)
	searcher := search.New(ctx, q, s.adapt(report))
	return summarise(searcher, searcher.Packed(f.planned(loader), offset, end))
}

// planned returns the file for a search, which unpacks it with a loader of its own.
func (f *File) planned(loader *segment.Loader) plan.File {
	return plan.File{Sections: f.sections, Segments: f.index, Loader: loader}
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
