package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/cli/outfile"
	"github.com/mdz/mdz/internal/cli/walk"
	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/pkg/mdz"
)

type creation struct {
	packing packing
	reading reading
	to      destination

	from           string
	excluded       []*regexp.Regexp
	quiet, verbose bool
}

func newArchiveCreate() *cobra.Command {
	var c creation
	command := &cobra.Command{
		Use:   "create OUT {PATH... | --from FILE}",
		Short: "Write an archive of files and directories, or of a tar file",
		Long: `Write a tar file of the paths to OUT, in order of name, with a table of its files
and an index. Symbolic links are stored, not followed. An OUT of - is standard output.`,
		Example: `  mdz archive create src.tar.mdz src --exclude .git --exclude '*.o'
  mdz archive create linux.tar.mdz --from linux.tar.xz
  git archive HEAD | mdz archive create head.tar.mdz --from -`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			c.to.path = args[0]
			return c.run(args[1:])
		},
	}
	flags := command.Flags()
	flags.StringVar(&c.from, "from", "", "keep this tar `FILE` byte for byte; it may be compressed, or - for standard input")
	flags.Var(&parsed{kind: "GLOB", set: func(text string) error {
		glob, err := walk.Glob(strings.TrimRight(text, "/"))
		c.excluded = append(c.excluded, glob)
		return err
	}}, "exclude", "leave out the files and directories that match; may be repeated")
	flags.BoolVarP(&c.to.overwrite, "force", "f", false, "overwrite OUT, and write compressed data to a terminal")
	flags.BoolVarP(&c.quiet, "quiet", "q", false, "show nothing but errors")
	flags.BoolVarP(&c.verbose, "verbose", "v", false, "show the sizes at the end")
	c.packing.addFlags(flags)
	c.reading.addThreadsFlag(flags)
	return command
}

func (c *creation) run(paths []string) error {
	switch {
	case c.from == "" && len(paths) == 0:
		return errors.New("name the files to keep, or a tar file with --from")
	case c.from == "":
		return c.fromTree(paths)
	case len(paths) > 0 || len(c.excluded) > 0:
		return errors.New("--from keeps a tar file as it is, so it takes no PATH and no --exclude")
	default:
		return new(inputs).each([]string{c.from}, c.fromTar)
	}
}

func (c *creation) fromTar(in *input) error {
	if err := in.refuseTerminal(); err != nil {
		return err
	}
	content, err := in.identify()
	if err != nil {
		return err
	}
	total := in.size()
	if content.format != format.Plain {
		total = -1
	}
	text, err := content.openText(c.reading)
	if err != nil {
		return err
	}
	defer text.Close() //nolint:errcheck // It is only read.
	defer func() { warnOfZeros(in.name, zerosAfter(text)) }()
	return c.to.write(in, func(out *namedWriter, file *os.File) error { return c.pack(out, file, text, total) })
}

func (c *creation) fromTree(paths []string) error {
	if err := c.checkPaths(paths); err != nil {
		return err
	}
	failed := false
	tree := archive.Tree{Paths: paths, Failed: func(path string, err error) {
		failed = true
		complain(path, err)
	}}
	err := c.to.write(nil, func(out *namedWriter, file *os.File) error {
		tree.Skip = c.skipper(file)
		total := int64(-1)
		if !c.quiet && isTerminal(os.Stderr) {
			total = tree.EstimateBytes()
		}
		source, sink := io.Pipe()
		var writing sync.WaitGroup
		defer writing.Wait()
		defer source.Close() //nolint:errcheck // It cannot fail.
		writing.Go(func() { sink.CloseWithError(tree.WriteTar(sink)) })
		return c.pack(out, file, source, total)
	})
	if err == nil && failed {
		return exitStatus(statusFailure)
	}
	return conclude(c.to.path, err)
}

// checkPaths lets the work go on without a missing path, unless all are missing,
// or a slip of the finger would trade a sound archive for one that lacks it.
func (c *creation) checkPaths(paths []string) error {
	old, oldErr := os.Stat(c.to.path)
	replaces := oldErr == nil && old.Mode().IsRegular() && c.to.path != "-"
	missing := 0
	for _, path := range paths {
		info, err := os.Lstat(path)
		if err != nil {
			missing++
		}
		switch {
		case err != nil && (replaces || missing == len(paths)):
			return conclude(path, err)
		case err == nil && replaces && os.SameFile(old, info):
			return conclude(c.to.path, outfile.ErrIsInput)
		}
	}
	return nil
}

// skipper also leaves out the archive itself: the file that is being written, and the one that it replaces.
func (c *creation) skipper(output *os.File) func(string, fs.FileInfo) bool {
	var own []fs.FileInfo
	if info, err := output.Stat(); err == nil {
		own = append(own, info)
	}
	if info, err := os.Lstat(c.to.path); err == nil && c.to.path != "-" {
		own = append(own, info)
	}
	return func(name string, info fs.FileInfo) bool {
		return slices.ContainsFunc(own, func(o fs.FileInfo) bool { return os.SameFile(o, info) }) ||
			slices.ContainsFunc(c.excluded, func(glob *regexp.Regexp) bool { return name != "." && glob.MatchString(name) })
	}
}

// pack takes the size of the tar file, or -1, for the progress bar.
func (c *creation) pack(out *namedWriter, file *os.File, tar io.Reader, total int64) error {
	if isTerminal(file) && !c.to.overwrite {
		return errors.New("compressed data is not written to a terminal; use -f to force it")
	}
	var textBytes int64
	bar := startBar(out.name, total, !c.quiet)
	options := append(c.packing.options(c.reading), mdz.WithIndex(true), mdz.WithFineProgress(bar.add), mdz.WithProgress(func(n int64) { textBytes += n }))
	err := mdz.WriteArchive(out, tar, options...)
	bar.stop()
	if err == nil && c.verbose && !c.quiet {
		say(fmt.Sprintf("%s: %d to %d bytes (%s)", out.name, textBytes, out.total, percent(out.total, textBytes)))
	}
	return err
}
