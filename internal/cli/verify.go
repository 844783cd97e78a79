package cli

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/input/format"
)

func newTest() *cobra.Command {
	var c conversion
	command := &cobra.Command{
		Use:     "test [FILE...]",
		Short:   "Verify compressed files",
		Long:    "Unpack each FILE without writing it, and check every byte. Nothing is shown\nfor a sound file unless -v is given.",
		Example: "  mdz test book.txt.mdz\n  mdz test -rv letters/",
		RunE:    func(_ *cobra.Command, args []string) error { return c.test(args) },
	}
	addFlagGroup(command.Flags(), "Files", c.addInputFlags)
	addFlagGroup(command.Flags(), "Running", c.reading.addFlags)
	return command
}

func (c *conversion) test(names []string) error {
	b := batch{conversion: c, newOperation: func(c *conversion) operation { return c.testOne }}
	b.inputs = inputs{recursive: c.recursive, wanted: c.isPackedName}
	return b.run(names)
}

func (c *conversion) testOne(in *input) (summary string, err error) {
	if err := in.refuseTerminal(); err != nil {
		return "", err
	}
	bar := startProgress(in, !c.quiet)
	defer bar.stop()
	zeros, err := stored{in.File, format.MDZ}.countedBy(bar, in).copyText(io.Discard, c.reading)
	if err != nil {
		return "", err
	}
	if zeros > 0 {
		return "", strayZeros(zeros)
	}
	return in.name + ": ok", nil
}
