package cli

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/pkg/mdz"
)

func newCompress() *cobra.Command {
	var c conversion
	command := &cobra.Command{
		Use:   "compress [FILE...]",
		Short: "Write FILE.mdz for each FILE",
		Long:  "Write FILE.mdz for each FILE, and keep FILE. With no FILE, or with -, compress\nstandard input to standard output.",
		Example: `  mdz compress book.txt
  mdz compress -9 --parity 5 -r archive/
  journalctl | mdz compress -o journal.mdz`,
		RunE: func(_ *cobra.Command, args []string) error { return c.compress(args) },
	}
	c.addFileFlags(command.Flags())
	c.packing.addFlags(command.Flags())
	c.reading.addThreadsFlag(command.Flags())
	return command
}

func (c *conversion) compress(names []string) error {
	// One Writer serves every file, so that its memory is reused.
	var bar *progress
	writer := mdz.NewWriter(nil, append(c.packing.options(c.reading), mdz.WithProgress(func(n int64) { bar.add(n) }))...)
	return c.convert(names, converter{
		wanted: func(name string) bool { return !hasSuffix(name) },
		target: func(name string) (string, error) {
			if hasSuffix(name) && !c.force {
				return "", errors.New("already ends in " + suffix + "; use -f to compress it again")
			}
			return name + suffix, nil
		},
		run: func(in *input, out *namedWriter, file *os.File) (int64, error) {
			if isTerminal(file) && !c.force {
				return 0, errors.New("compressed data is not written to a terminal; use -f to force it")
			}
			bar = startProgress(in, !c.quiet && !isTerminal(in.File))
			defer bar.stop()
			writer.Reset(out)
			read, err := writer.ReadFrom(in)
			if err != nil {
				return read, err
			}
			return read, writer.Close()
		},
	})
}
