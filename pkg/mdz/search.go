package mdz

import (
	"context"
	"fmt"
	"io"
	"iter"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/search"
	"github.com/mdz/mdz/internal/search/charset"
	"github.com/mdz/mdz/internal/search/match"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/segment/method"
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
}

// A Searcher is a compiled Query. It is safe for concurrent use.
type Searcher struct {
	query    search.Query
	settings settings
}

// A Line is a selected line or a line of context. It is valid only during the call that it is passed to.
type Line struct {
	Text    []byte // without its newline
	Number  int64  // from 1; with DetectBinary it is 0 after the first NUL
	Offset  int64  // from 0
	Context bool   // it is only near a selected line
	Gap     bool   // lines were left out between the one before and this one
	Binary  bool   // the text has shown a NUL

	found *search.Line
}

// Matches yields the start and end in Text of each match that is not empty.
func (l *Line) Matches() iter.Seq2[int, int] { return l.found.Spans }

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
	s, err := settle(options)
	if err != nil {
		return nil, err
	}
	if q.Before < 0 || q.After < 0 {
		return nil, fmt.Errorf("%w: a negative number of context lines", ErrOption)
	}
	encoding, err := charset.Named(q.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrOption, err)
	}
	pattern, err := match.Compile(q.Patterns, match.Options{
		Fixed: q.Fixed, IgnoreCase: q.IgnoreCase, WholeWords: q.WholeWords, WholeLines: q.WholeLines,
		CRLF: q.CRLF, Fuzzy: q.Fuzzy, Edits: q.Edits,
	})
	if err != nil {
		return nil, err
	}
	return &Searcher{settings: s, query: search.Query{
		Pattern: pattern, Invert: q.Invert, Before: q.Before, After: q.After,
		MaxCount: q.MaxCount, DetectBinary: q.DetectBinary, Encoding: encoding,
	}}, nil
}

// Search calls report with each line that the query selects in the compressed
// stream r, in order and one call at a time. It stops with the first error from
// report or ctx. Lines before any damage are reported before the error is returned.
//
// If r is a file that can seek, only the parts that are needed are read.
func (s *Searcher) Search(ctx context.Context, r io.Reader, report func(*Line) error) (Summary, error) {
	sections, err := container.NewReader(container.SourceOf(r))
	if err != nil {
		return Summary{}, err
	}
	sections.TrustSkippable = true
	searcher := search.New(ctx, s.query, adapt(report))
	loader := segment.NewLoader(s.settings.loading(method.Little))
	return summarise(searcher, searcher.Stream(segment.NewSource(loader, sections, s.settings.maxOutput)))
}

// SearchText is Search for text that is not compressed.
func (s *Searcher) SearchText(ctx context.Context, r io.Reader, report func(*Line) error) (Summary, error) {
	searcher := search.New(ctx, s.query, adapt(report))
	return summarise(searcher, searcher.Plain(r))
}

// SearchShard reports the part of what Search would that lies in f.Shard(i, n).
// With context, a MaxCount or another encoding it has to search from the start of the
// file. Otherwise it does not look back, and the first line has no Gap.
// Report must not use f.
func (s *Searcher) SearchShard(ctx context.Context, f *File, i, n int, report func(*Line) error) (Summary, error) {
	offset, length, err := f.Shard(i, n)
	if err != nil || length == 0 && i < n {
		return Summary{}, err
	}
	q, end := s.query, offset+length
	if q.From = offset; i < n {
		q.To = end
	}
	start := make([]byte, min(f.Size(), search.BinaryWindow))
	if _, err := f.ReadAt(start, 0); err != nil {
		return Summary{}, err
	}
	if q.NeedsWholeText(start) {
		offset, end = 0, f.Size()
	}
	if err := s.settings.allowOutput(end - offset); err != nil {
		return Summary{}, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	searcher := search.New(ctx, q, adapt(report))
	return summarise(searcher, f.eachSegment(offset, end, searcher.Blocks))
}

func adapt(report func(*Line) error) func(*search.Line) error {
	var line Line
	return func(l *search.Line) error {
		if report == nil {
			return nil
		}
		line = Line{l.Text, l.Number, l.Offset, l.Context, l.Gap, l.Binary, l}
		return report(&line)
	}
}

func summarise(searcher *search.Searcher, err error) (Summary, error) {
	err = searcher.Finish(err)
	return Summary{searcher.Selected, searcher.NotUTF8}, err
}
