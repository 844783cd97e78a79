package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/cli/printer"
	"github.com/mdz/mdz/internal/cli/walk"
	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/pkg/mdz"
)

// maxArchiveDepth ends the search of an archive that holds itself.
const maxArchiveDepth = 8

// holdsTree tells whether a subject is to be searched file by file. With --tar a pipe is taken at
// its word, while a file must start with a header, so that -r can cover tar files among others.
func (s *subject) holdsTree() bool {
	takesTar := s.tar && s.depth == 0
	if s.format != format.MDZ && !takesTar {
		return false
	}
	// What cannot be read here fails again in the search, which reports it.
	if pipe, ok := s.Reader.(*bufio.Reader); ok {
		start, _ := pipe.Peek(archive.MarkBytes)
		return takesTar || archive.IsMarked(start)
	}
	holds := false
	_ = s.withSection(func(file *io.SectionReader) error {
		var start [archive.MarkBytes]byte
		n, _ := file.ReadAt(start[:], 0)
		if holds = archive.IsMarked(start[:n]); holds || !takesTar {
			return nil
		}
		text, err := stored{file, s.format}.openText(s.reading)
		if err != nil {
			return err
		}
		holds = archive.StartsTar(text)
		return text.Close()
	})
	return holds
}

// searchTree needs no stream: a later entry may replace an earlier one, and a hard link looks back.
func (s *subject) searchTree(ctx context.Context) error {
	if s.depth == maxArchiveDepth {
		return fmt.Errorf("%w: more than %d archives, one inside the other", mdz.ErrLimit, maxArchiveDepth)
	}
	if s.format == format.MDZ {
		return s.withSection(func(file *io.SectionReader) error { return s.searchArchive(ctx, file, file.Size()) })
	}
	return s.withText(func(text *io.SectionReader) error {
		return s.searchArchive(ctx, archive.Plain{SectionReader: text}, text.Size())
	})
}

var errNoMoreTasks = errors.New("no more files are wanted")

// searchArchive prints what a search of the unpacked tree would.
func (s *subject) searchArchive(ctx context.Context, file io.ReaderAt, size int64) error {
	a, err := mdz.OpenArchive(file, size, s.reading.options()...)
	if err != nil {
		return err
	}
	if s.format == format.MDZ {
		zeros, err := a.StrayZeros()
		if err != nil {
			return err
		}
		s.noteZeros(zeros)
	}
	if err := s.job.TakeTurn(); err != nil {
		return err
	}
	filter := mdz.FileFilter{All: s.output.NamesEveryFile(), Shard: s.shard.index, Shards: s.shard.count}
	filter.Wanted = func(path string) bool { return s.mayWant(path, s.files.JudgePath(path)) }
	var summary mdz.Summary
	s.printer.Run(ctx, s.threads(), func(yield func(printer.Task) bool) {
		summary, err = s.searcher.MatchingFiles(ctx, a, filter, func(path string, text io.Reader) error {
			if !yield(s.memberTask(path, text)) {
				return errNoMoreTasks
			}
			return nil
		})
	})
	if summary.NotUTF8 && !s.output.Quiet {
		s.warn(s.job, encodingHint(summary.Selected, "some of its files are not UTF-8; name their encoding"))
	}
	if errors.Is(err, errNoMoreTasks) {
		return nil
	}
	return err
}

// memberTask takes a nil text for a file that is known to have no selected line.
func (s *subject) memberTask(path string, text io.Reader) printer.Task {
	name := path
	if s.several || s.depth > 0 {
		name = s.job.Name + "/" + path
	}
	return printer.Task{Name: name, Run: func(ctx context.Context, j *printer.Job) (err error) {
		m := subject{grep: s.grep, job: j, stored: stored{text, format.Plain}, inTree: true, depth: s.depth + 1}
		m.verdict = s.files.JudgePath(path)
		if file, ok := text.(wholeFile); ok {
			m.size = file.Size()
			m.format, err = formatAt(file, 0)
		}
		switch {
		case err != nil:
		case text != nil:
			err = m.search(ctx)
		case m.verdict == walk.Included:
			nothing := func(func(*mdz.Line) error) (mdz.Summary, error) { return mdz.Summary{}, nil }
			_, err = j.Print(printer.Text{Named: s.showsName(m.inTree), Search: nothing})
		}
		if err != nil {
			return finalError{err} // The advice to recover would name a file that is not on the disk.
		}
		return nil
	}}
}
