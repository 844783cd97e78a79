package cli

import (
	"errors"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mdz/mdz/internal/input/format"
)

func newDecompress() *cobra.Command {
	var c conversion
	command := &cobra.Command{
		Use:   "decompress [FILE...]",
		Short: "Write FILE for each FILE.mdz",
		Long:  "Write FILE for each FILE.mdz, and keep FILE.mdz. With no FILE, or with -,\ndecompress standard input to standard output.",
		Example: `  mdz decompress book.txt.mdz
  mdz decompress -c --max-output 1G upload.mdz | wc`,
		RunE: func(_ *cobra.Command, args []string) error { return c.decompress(args) },
	}
	addFlagGroup(command.Flags(), "Files", c.addFileFlags)
	addFlagGroup(command.Flags(), "Decompressing", c.addDecompressFlags)
	addFlagGroup(command.Flags(), "Running", c.reading.addThreadsFlag)
	return command
}

func (c *conversion) addDecompressFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&c.passThrough, "pass-through", false, "copy plain text as it is, and unpack gzip, zstd, xz, bzip2 and lzma too")
	c.reading.addLimitFlag(flags)
	c.reading.addDecoderFlag(flags)
}

func (c *conversion) decompress(names []string) error {
	if err := c.checkOutput(names); err != nil {
		return err
	}
	b := batch{conversion: c, newOperation: decompressing}
	b.inputs = inputs{recursive: c.recursive, wanted: c.isPackedName}
	if c.passThrough && c.joinsOutputs() {
		b.wanted = nil
	}
	return b.run(names)
}

type decompressor struct{ *conversion }

func decompressing(c *conversion) operation {
	return func(in *input) (string, error) { return c.convertOne(in, decompressor{c}) }
}

func (d decompressor) target(name string) (string, error) {
	stem, found := d.cutSuffix(name)
	if !found || stem == "" || os.IsPathSeparator(stem[len(stem)-1]) {
		return "", errors.New("is not named FILE" + d.suffix + "; name the output with -o, or use -c")
	}
	if stem == "-" {
		return "./-", nil
	}
	return stem, nil
}

func (d decompressor) convert(in *input, out *output) (int64, error) {
	bar := startProgress(in, !d.quiet && (out.lasting() || !isTerminal(out.file)))
	defer bar.stop()
	source, err := d.source(in)
	if err != nil {
		return 0, err
	}
	zeros, err := source.countedBy(bar, in).copyText(out, d.reading)
	if zeros > 0 && !d.quiet {
		bar.stop()
		warnOfZeros(in.name, zeros)
	}
	// Some bytes of a file may be read twice.
	if in.size() > 0 {
		return min(bar.done.Load(), in.size()), err
	}
	return bar.done.Load(), err
}

// source takes an input for an mdz file, unless --pass-through has its first bytes decide.
func (c *conversion) source(in *input) (stored, error) {
	if c.passThrough {
		s, err := in.identifyByContent()
		s.warnIfUnread(in.name)
		return s, err
	}
	return stored{in.File, format.MDZ}, in.refuseTerminal()
}
