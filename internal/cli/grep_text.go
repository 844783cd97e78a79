package cli

import (
	"context"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/mdz/mdz/internal/cli/printer"
	"github.com/mdz/mdz/internal/cli/walk"
	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/internal/search"
	"github.com/mdz/mdz/pkg/mdz"
)

// A subject is what one job searches: an input, or a file in an archive.
type subject struct {
	*grep
	job *printer.Job
	stored
	// in is nil for a file in an archive, whose Reader is then a wholeFile.
	in *input
	// size is -1 if it is unknown.
	size    int64
	shard   shard
	verdict walk.Verdict
	inTree  bool
	// depth counts the archives around it.
	depth int
}

// A wholeFile is a Reader that has not been read from, and can be read by offset.
type wholeFile interface {
	io.ReaderAt
	Size() int64
}

func (s *subject) withSection(use func(*io.SectionReader) error) error {
	if file, ok := s.Reader.(wholeFile); ok {
		return use(io.NewSectionReader(file, 0, file.Size()))
	}
	return s.in.withRandomAccess(s.Reader, use)
}

// withText runs use on the text of a subject that mdz has not packed.
func (s *subject) withText(use func(*io.SectionReader) error) error {
	if s.isBare() {
		return s.withSection(use)
	}
	text, err := s.openText(s.reading)
	if err != nil {
		return err
	}
	defer text.Close() //nolint:errcheck // It is only read.
	return spool(text, use)
}

func (s *subject) search(ctx context.Context) error {
	if s.holdsTree() {
		return s.searchTree(ctx)
	}
	if s.verdict == walk.NotIncluded {
		return nil
	}
	if s.format == format.MDZ && s.size > smallFileBytes {
		if err := s.job.TakeTurn(); err != nil {
			return err
		}
	}
	if !s.format.IsReadable() {
		s.warn(s.job, "it is in "+string(s.format)+" format, which mdz does not unpack, so only its bytes were searched")
	}
	summary, err := s.job.Print(printer.Text{
		Named:  s.showsName(s.inTree),
		Slow:   s.size < 0,
		Search: func(report func(*mdz.Line) error) (mdz.Summary, error) { return s.searchLines(ctx, report) },
	})
	s.noteZeros(summary.StrayZeros)
	if summary.NotUTF8 && !s.output.Quiet && (summary.Selected == 0 || !s.matchProvesUTF8()) {
		s.warn(s.job, encodingHint(summary.Selected, "the text is not UTF-8; name its encoding"))
	}
	return err
}

func (s *subject) noteZeros(n int64) {
	if n > 0 {
		s.job.Note(strayZeros(n).Error())
	}
}

// showsName tells whether lines start with the name of their file, given whether that lies in a tree.
func (g *grep) showsName(inTree bool) bool {
	if g.names != nil {
		return *g.names
	}
	return inTree
}

// matchProvesUTF8 reports whether every selected line has a character beyond ASCII in UTF-8, so that no other encoding is likely.
func (g *grep) matchProvesUTF8() bool {
	mayMatchASCII := func(pattern string) bool {
		hasOptionalPart := !g.query.Fixed && strings.ContainsAny(pattern, "|[?*{")
		return hasOptionalPart || !strings.ContainsFunc(pattern, func(r rune) bool { return r > unicode.MaxASCII })
	}
	return !g.query.Invert && !g.query.Fuzzy && !slices.ContainsFunc(g.query.Patterns, mayMatchASCII)
}

func encodingHint(selected int64, advice string) string {
	outcome := "no match, but "
	if selected > 0 {
		outcome = "matches may be missing, since "
	}
	return outcome + advice + ", as in --encoding windows-1252"
}

func (s *subject) searchLines(ctx context.Context, report func(*mdz.Line) error) (summary mdz.Summary, err error) {
	switch {
	case s.maxCount == 0:
	case s.shard.count > 0 && s.format == format.MDZ:
		err = s.withSection(func(section *io.SectionReader) error {
			packed, err := mdz.Open(section, section.Size(), s.reading.options()...)
			if err == nil {
				summary, err = s.searcher.SearchShard(ctx, packed, s.shard.index, s.shard.count, report)
			}
			if err == nil {
				summary.StrayZeros, err = packed.StrayZeros()
			}
			return err
		})
	case s.shard.count > 0:
		err = s.withText(func(text *io.SectionReader) (err error) {
			summary, err = s.searcher.SearchText(ctx, search.Shard{SectionReader: text, Index: s.shard.index, Count: s.shard.count}, report)
			return err
		})
	case s.format == format.MDZ:
		return s.searcher.Search(ctx, s.Reader, report)
	default:
		return s.searchStream(ctx, report)
	}
	return summary, err
}

// searchStream searches plain text, or a file that another program packed.
func (s *subject) searchStream(ctx context.Context, report func(*mdz.Line) error) (mdz.Summary, error) {
	text, err := s.openText(s.reading)
	if err != nil {
		return mdz.Summary{}, err
	}
	defer text.Close() //nolint:errcheck // It was only read.
	if !s.isBare() && s.size >= 0 {
		return s.searcher.SearchText(ctx, filling{text}, report)
	}
	return s.searcher.SearchText(ctx, text, report)
}

// A filling reads as a file does: as much as was asked for, unless the text ends. A decoder gives
// less, and how far a NUL reaches back would then depend on its buffers.
type filling struct{ io.Reader }

func (f filling) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = f.Reader.Read(p[n:])
		n += more
	}
	return n, err
}
