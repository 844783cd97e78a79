package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/pkg/mdz"
)

func newGrep() *cobra.Command {
	var g grep
	command := &cobra.Command{
		Use:   "grep PATTERN [FILE...]",
		Short: "Search compressed files without unpacking them",
		Long: `Print the lines that match PATTERN, as GNU grep -E does for the original text.
A FILE may also be plain text, or packed by gzip, zstd, xz or bzip2.

The exit status is 0 if a line is selected, 1 if none is, and 2 after an error.`,
		Example: `  mdz grep -nw whale book.txt.mdz
  mdz grep -r -2 --include 'app.log*' 'job [0-9]+ failed' /var/log
  mdz grep --fuzzy 1 Nantucket scans.mdz`,
		// The parser of flags cannot read -NUM, so the arguments are rewritten for it.
		DisableFlagParsing: true,
		// This replaces the root's hook, which would run before --memory is known.
		PersistentPreRunE: func(command *cobra.Command, args []string) error {
			flags := command.Flags()
			if err := flags.Parse(spellOutContext(args, flags)); err != nil {
				return err
			}
			tuneMemory(command, flags.Args())
			return nil
		},
		RunE: func(command *cobra.Command, _ []string) error {
			if g.help {
				return command.Help()
			}
			return g.run(command.Context(), command.Flags().Args())
		},
	}
	g.add(command.Flags())
	return command
}

// A grep is one run of the command. Its jobs share it, and change only the results, each in its turn.
type grep struct {
	grepFlags
	searcher *mdz.Searcher
	style    style
	results  results
	// several says that more than one file was named.
	several bool
}

func (g *grep) run(ctx context.Context, args []string) error {
	names, err := g.settle(args)
	if err != nil {
		return err
	}
	g.searcher, err = mdz.NewSearcher(g.query, g.reading.options()...)
	if err != nil {
		return err
	}
	if g.maxCount == 0 && g.list != listOthers {
		return exitStatus(statusNoMatch)
	}
	g.several = len(names) > 1
	g.style = newStyle(&g.grepFlags)
	g.results = newResults()

	threads := 1
	if g.several || g.recursive {
		threads = g.threads()
	}
	g.runTasks(ctx, threads, g.fileTasks(names))
	g.results.flush()
	switch r := &g.results; {
	case r.selected && (g.quiet || !r.failed):
		return nil
	case r.failed:
		return exitStatus(statusGrepFailure)
	default:
		return exitStatus(statusNoMatch)
	}
}

// threads returns the number of files that may be searched at once.
func (g *grep) threads() int {
	// Another program's decoder may keep a window of many megabytes.
	const memoryForEach = 64 << 20
	affordable := min(g.reading.memoryLimit()/memoryForEach, maxFilesAtOnce)
	return max(1, min(g.reading.threadCount(), int(affordable)))
}

// showsName tells whether lines start with the name of their file, given whether that lies in a tree.
func (g *grep) showsName(inTree bool) bool {
	if g.names != nil {
		return *g.names
	}
	return g.several || inTree
}
