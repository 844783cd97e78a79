package cli

import (
	"context"
	"errors"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/cli/printer"
	"github.com/mdz/mdz/internal/cli/walk"
	"github.com/mdz/mdz/pkg/mdz"
)

func newGrep() *cobra.Command {
	var g grep
	command := &cobra.Command{
		Use:   "grep PATTERN [FILE...]",
		Short: "Search compressed files without unpacking them",
		Long: `Print the lines that match PATTERN, as GNU grep -E does for the original text.
A FILE may also be plain text, or packed by gzip, zstd, xz, lzma or bzip2.

The exit status is 0 if a line is selected, 1 if none is, and 2 after an error.`,
		Example: `  mdz grep -nw whale book.txt.mdz
  mdz grep -r -2 --include 'app.log*' 'job [0-9]+ failed' /var/log
  mdz grep -r --since 2h timeout /var/log/app
  mdz grep -c --where level=error '' events.jsonl.mdz
  mdz grep --fuzzy 1 Nantucket scans.mdz`,
		// The parser of flags cannot read -NUM, so the arguments are rewritten for it.
		DisableFlagParsing: true,
		// This replaces the root's hook, which would run before --memory is known.
		PersistentPreRunE: func(command *cobra.Command, args []string) error {
			flags := command.Flags()
			if err := flags.Parse(spellOutContext(args, flags)); err != nil {
				return err
			}
			return prepare(command, flags.Args())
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

// A grep is one run of the command. Its jobs share it, and do not change it.
type grep struct {
	grepFlags
	searcher *mdz.Searcher
	printer  *printer.Printer
	// several says that more than one file was named, or that directories are walked.
	several bool
	// outputFile is set if lines are printed to a regular file.
	outputFile fs.FileInfo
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
	if g.maxCount == 0 && g.output.List != printer.ListOthers {
		return exitStatus(statusNoMatch)
	}
	if len(names) > 1 && g.names == nil {
		g.names = new(true)
	}
	g.several = len(names) > 1 || g.files.Directories == walk.Recurse
	g.startPrinter()

	threads := 1
	if g.several {
		threads = g.threads()
	}
	g.printer.Run(ctx, threads, g.fileTasks(names))
	switch p := g.printer; {
	case p.Selected && (g.output.Quiet || !p.Failed):
		return nil
	case p.Failed:
		return exitStatus(statusGrepFailure)
	default:
		return exitStatus(statusNoMatch)
	}
}

func (g *grep) startPrinter() {
	o := &g.output
	o.Invert = g.query.Invert
	o.NullData = g.query.NullData
	o.BinaryAsText = g.binaryFiles == binaryAsText
	o.MentionsBinary = g.binaryFiles == binaryMentioned
	if g.asksForContext() && !g.noGroupSeparator {
		o.GroupSeparator = &g.groupSeparator
	}
	o.Colour = g.colour == "always"
	if isTerminal(os.Stdout) {
		o.Escape = printable
		o.Colour = o.Colour || g.colour == "auto" && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	}
	g.noteOutputFile()
	o.Say = say
	o.Complain = func(name string, err error) {
		if _, ofAccess := errors.AsType[accessError](err); !ofAccess || !g.silent {
			complain(name, err)
		}
	}
	g.printer = printer.New(standardOutput(), *o)
}

func (g *grep) noteOutputFile() {
	if info, err := os.Stdout.Stat(); err == nil && info.Mode().IsRegular() && g.output.PrintsLines() {
		g.outputFile = info
	}
}

// An accessError says that a file could not be opened, which -s keeps quiet about.
type accessError struct{ error }

func (e accessError) Unwrap() error { return e.error }

// threads returns the number of files that may be searched at once.
func (g *grep) threads() int {
	// Another program's decoder may keep a window of many megabytes.
	const memoryForEach, mostAtOnce = 64 << 20, 16
	affordable := min(g.reading.memoryLimit()/memoryForEach, mostAtOnce)
	return max(1, min(g.reading.threadCount(), int(affordable)))
}

// warn adds a message to a job that does not change the exit status.
func (g *grep) warn(j *printer.Job, message string) {
	if !g.silent {
		j.Note(message)
	}
}
