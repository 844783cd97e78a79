package cli

import (
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mdz/mdz/pkg/mdz"
)

func newCompress() *cobra.Command {
	var c conversion
	command := &cobra.Command{
		Use:   "compress [FILE...]",
		Short: "Write FILE.mdz for each FILE",
		Long:  "Write FILE.mdz for each FILE, and keep FILE. With no FILE, or with -, compress\nstandard input to standard output.",
		Example: `  mdz compress book.txt
  mdz compress -9 --parity 5 -r letters/
  journalctl -f | mdz compress --flush-timeout 1m -o journal.mdz`,
		RunE: func(_ *cobra.Command, args []string) error { return c.compress(args) },
	}
	addFlagGroup(command.Flags(), "Files", c.addFileFlags)
	addFlagGroup(command.Flags(), "Compressing", c.addCompressFlags)
	addFlagGroup(command.Flags(), "Running", c.reading.addThreadsFlag)
	return command
}

func (c *conversion) addCompressFlags(flags *pflag.FlagSet) {
	c.packing.addFlags(flags)
	flags.Var(&parsed{kind: "DURATION", set: func(text string) (err error) {
		c.flushTimeout, err = parseDuration(text)
		return err
	}}, "flush-timeout", "write piped text that has waited this long, such as 30s, and finish the file on Ctrl-C or SIGTERM")
}

func (c *conversion) compress(names []string) error {
	if err := c.checkOutput(names); err != nil {
		return err
	}
	b := batch{conversion: c, newOperation: compressing}
	b.inputs = inputs{recursive: c.recursive, wanted: func(name string) bool { return !c.isPackedName(name) }}
	return b.run(names)
}

// A compressor keeps one Writer for all its files, so that the memory is reused.
type compressor struct {
	*conversion
	writer *mdz.Writer
	// bar is that of the current file.
	bar *progress
}

func compressing(c *conversion) operation {
	z := &compressor{conversion: c}
	report := mdz.WithFineProgress(func(n int64) { z.bar.add(n) })
	z.writer = mdz.NewWriter(nil, append(c.packing.options(c.reading), report)...)
	return func(in *input) (string, error) { return c.convertOne(in, z) }
}

func (z *compressor) target(name string) (string, error) {
	if stem, found := z.cutSuffix(name); found && !z.force {
		return "", errors.New("already ends in " + name[len(stem):] + "; use -f to compress it again")
	}
	return name + z.suffix, nil
}

func (z *compressor) convert(in *input, out *output) (int64, error) {
	if !z.force && !out.lasting() && isTerminal(out.file) {
		return 0, errors.New("compressed data is not written to a terminal; use -f to force it")
	}
	z.bar = startProgress(in, !z.quiet && !isTerminal(in.File))
	defer z.bar.stop()
	z.writer.Reset(out)
	// A regular file never keeps its reader waiting, and a part of it must not pass for the whole.
	if z.flushTimeout > 0 && !in.info.Mode().IsRegular() {
		return z.follow(in, out)
	}
	read, err := z.writer.ReadFrom(in)
	if err != nil {
		return read, err
	}
	return read, z.writer.Close()
}
