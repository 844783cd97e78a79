package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/pkg/mdz"
)

type creation struct {
	packing packing
	reading reading
	to      destination

	from           string
	tree           treeFlags
	quiet, verbose bool
}

func newArchiveCreate() *cobra.Command {
	var c creation
	command := &cobra.Command{
		Use:   "create OUT {PATH... | --files-from FILE | --from FILE}",
		Short: "Write an archive of files and directories, or of a tar file",
		Long: `Write a tar file of the paths to OUT, in order of name, with a table of its files
and an index. Symbolic links are stored, not followed. An OUT of - is standard output.`,
		Example: `  mdz archive create src.tar.mdz src --exclude .git --exclude '*.o'
  git ls-files -z | mdz archive create src.tar.mdz --files-from - --null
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
	c.tree.addFlags(flags)
	flags.BoolVarP(&c.to.overwrite, "force", "f", false, "overwrite OUT, and write compressed data to a terminal")
	flags.BoolVarP(&c.quiet, "quiet", "q", false, "show nothing but errors")
	flags.BoolVarP(&c.verbose, "verbose", "v", false, "show the sizes at the end")
	c.packing.addFlags(flags)
	c.reading.addThreadsFlag(flags)
	return command
}

func (c *creation) run(paths []string) error {
	namesFiles := len(paths) > 0 || len(c.tree.lists) > 0
	switch {
	case c.tree.null && len(c.tree.lists) == 0:
		return errors.New("--null needs --files-from")
	case c.from == "" && !namesFiles:
		return errors.New("name the files to keep, or a tar file with --from")
	case c.tree.pathsBefore > 0 && c.tree.pathsBefore < len(paths):
		return errors.New("-C holds for all the paths, so it cannot stand between them")
	case c.from == "":
		return c.fromTree(paths)
	case namesFiles || len(c.tree.exclusions) > 0 || c.tree.directory != "":
		return errors.New("--from keeps a tar file as it is, so it takes no PATH, -C, --files-from or --exclude")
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
	if !content.format.IsReadable() {
		return fmt.Errorf("it is in %s format, which mdz does not read; unpack it into a pipe, and use --from -", content.format)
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
