package cli

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/pkg/mdz"
)

// holdsTree tells whether an input is to be searched file by file. With --tar a pipe is taken at
// its word, while a file must start with a header, so that -r can cover tar files among others.
func (g *grep) holdsTree(in *input, content stored) bool {
	if content.format != format.MDZ && !g.tar {
		return false
	}
	// What cannot be read here fails again in the search, which reports it.
	if pipe, ok := content.Reader.(*bufio.Reader); ok {
		start, _ := pipe.Peek(archive.MarkBytes)
		return g.tar || archive.IsMarked(start)
	}
	holds := false
	_ = withSection(in, content.Reader, func(file *io.SectionReader) error {
		var start [archive.MarkBytes]byte
		n, _ := file.ReadAt(start[:], 0)
		if holds = archive.IsMarked(start[:n]); holds || !g.tar {
			return nil
		}
		text, err := stored{file, content.format}.openText(g.reading)
		if err != nil {
			return err
		}
		holds = archive.StartsTar(text)
		return text.Close()
	})
	return holds
}

func (j *job) searchTree(ctx context.Context, in *input, content stored) error {
	if content.format == format.MDZ {
		return withSection(in, content.Reader, func(file *io.SectionReader) error { return j.searchArchive(ctx, file) })
	}
	if j.shard.count > 0 {
		return errors.New("--shard with --tar needs an mdz file")
	}
	// A later entry may replace an earlier one, and a hard link looks back, so a stream will not do.
	search := func(text *io.SectionReader) error { return j.searchTar(ctx, text) }
	if content.format == format.Plain {
		return withSection(in, content.Reader, search)
	}
	text, err := content.openText(j.reading)
	if err != nil {
		return err
	}
	defer text.Close() //nolint:errcheck // It is only read.
	return spool(text, search)
}

func (j *job) searchArchive(ctx context.Context, file *io.SectionReader) error {
	a, err := mdz.OpenArchive(file, file.Size(), j.reading.options()...)
	if err != nil {
		return err
	}
	filter := mdz.FileFilter{Wanted: j.wantsMember, All: j.namesEveryFile(), Shard: j.shard.index, Shards: j.shard.count}
	var summary mdz.Summary
	err = j.searchMembers(ctx, func(yield func(member, error) bool) {
		var err error
		summary, err = j.searcher.MatchingFiles(ctx, a, filter, func(name string, text io.Reader) error {
			m := member{name: name}
			if text != nil {
				m = j.memberOf(name, text)
			}
			if !yield(m, nil) {
				return errOver
			}
			return nil
		})
		if err != nil && !errors.Is(err, errOver) {
			yield(member{}, err)
		}
	})
	if err == nil && summary.Selected == 0 && summary.NotUTF8 && !j.quiet && !j.silent {
		say(j.task.name + ": no match, but some of its files are not UTF-8; name their encoding, as in --encoding windows-1252")
	}
	return err
}

// searchTar searches every file of a tar file that is not packed.
func (j *job) searchTar(ctx context.Context, text *io.SectionReader) error {
	table, err := archive.Scan(text, text.Size(), nil)
	if err != nil {
		return err
	}
	contentOf := func(e *archive.Entry) (io.Reader, error) {
		origin, err := table.ContentOf(e)
		if origin == nil {
			return nil, err
		}
		return archive.NewContent(archive.Plain{SectionReader: text}, origin)
	}
	return j.searchMembers(ctx, func(yield func(member, error) bool) {
		for e, err := range table.All() {
			var content io.Reader
			if err == nil {
				content, err = contentOf(e)
			}
			if err != nil {
				yield(member{}, err)
				return
			}
			if content != nil && !yield(j.memberOf(e.Path, content), nil) {
				return
			}
		}
	})
}
