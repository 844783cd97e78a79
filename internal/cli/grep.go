package cli

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/pkg/mdz"
)

func newGrep() *cobra.Command {
	var g grep
	command := &cobra.Command{
		Use:   "grep PATTERN [FILE...]",
		Short: "Search compressed files without unpacking them",
		Long: `Print the lines that match PATTERN, as GNU grep -E does for the original text.
A FILE that is not compressed is searched as it is.

The exit status is 0 if a line is selected, 1 if none is, and 2 after an error.`,
		Example: `  mdz grep -nw whale book.txt.mdz
  mdz grep -ic 'colou?r' *.mdz
  mdz grep --fuzzy 1 Nantucket scans.mdz`,
		RunE: func(command *cobra.Command, args []string) error { return g.run(command.Context(), args) },
	}
	g.add(command.Flags())
	return command
}

type grep struct {
	grepFlags
	searcher *mdz.Searcher
	printer  *printer
	selected bool
}

func (g *grep) run(ctx context.Context, args []string) error {
	names, err := g.settle(args)
	if err != nil {
		return err
	}
	if g.searcher, err = mdz.NewSearcher(g.query, g.reading.options()...); err != nil {
		return err
	}
	if g.maxCount == 0 && g.list != listOthers {
		return exitStatus(statusNoMatch)
	}
	g.printer = newPrinter(&g.grepFlags)
	here := len(names) == 0 && g.recursive
	if here {
		names = []string{"."}
	}
	all := inputs{recursive: g.recursive, silent: g.silent}
	err = all.each(names, func(in *input) error {
		if here {
			in.name = in.name[len("./"):]
		}
		named := len(names) > 1 || in.walked
		if g.names != nil {
			named = *g.names
		}
		g.printer.start(in, named)
		err := g.searchFile(ctx, in)
		all.stopped = g.quiet && g.selected
		return cmp.Or(g.printer.flush(), err)
	})
	switch {
	case g.selected && (err == nil || g.quiet):
		return nil
	case err != nil:
		return exitStatus(statusGrepFailure)
	default:
		return exitStatus(statusNoMatch)
	}
}

// errEnough ends the search of a binary file, of which only one match is mentioned.
var errEnough = errors.New("enough")

func (g *grep) searchFile(ctx context.Context, in *input) error {
	report := func(*mdz.Line) error { return nil }
	if !g.quiet && !g.count && g.list == listNothing {
		if err := in.refuseAsOutput(); err != nil {
			return err
		}
		report = g.printer.line
	}
	var summary mdz.Summary
	var err error
	if g.maxCount != 0 {
		summary, err = g.search(ctx, in, report)
	}
	if g.selected = g.selected || summary.Selected > 0; err != nil && !errors.Is(err, errEnough) {
		return err
	}
	if err := g.printer.finish(summary.Selected); err != nil {
		return err
	}
	if summary.Selected == 0 && summary.NotUTF8 && !g.quiet && !g.silent {
		say(in.name + ": no match, but the text is not UTF-8; name its encoding, as in --encoding windows-1252")
	}
	return nil
}

func (g *grep) search(ctx context.Context, in *input, report func(*mdz.Line) error) (summary mdz.Summary, err error) {
	r, compressed, err := in.sniff()
	switch {
	case err != nil:
		return summary, err
	case g.shard.count > 0:
		err = in.withRandomAccess(r, func(file *io.SectionReader) (err error) {
			summary, err = g.searchShard(ctx, file, compressed, report)
			return err
		})
		return summary, err
	case compressed:
		return g.searcher.Search(ctx, r, report)
	default:
		return g.searcher.SearchText(ctx, r, report)
	}
}

func (g *grep) searchShard(ctx context.Context, file *io.SectionReader, compressed bool, report func(*mdz.Line) error) (mdz.Summary, error) {
	if compressed {
		f, err := mdz.Open(file, file.Size(), g.reading.options()...)
		if err != nil {
			return mdz.Summary{}, err
		}
		return g.searcher.SearchShard(ctx, f, g.shard.index, g.shard.count, report)
	}
	// Plain text has no index, so all of it is searched and the other shards' lines are dropped.
	from, to := parallel.Share(file.Size(), g.shard.index-1, g.shard.count)
	var selected int64
	summary, err := g.searcher.SearchText(ctx, file, func(line *mdz.Line) error {
		if line.Offset < from || line.Offset >= to && g.shard.index < g.shard.count {
			return nil
		}
		if !line.Context {
			selected++
		}
		return report(line)
	})
	summary.Selected = selected
	return summary, err
}
