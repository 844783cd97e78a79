package cli

import (
	"io"

	"github.com/spf13/cobra"
)

func newTest() *cobra.Command {
	var c conversion
	command := &cobra.Command{
		Use:     "test [FILE...]",
		Short:   "Verify compressed files",
		Long:    "Unpack each FILE without writing it, and check every byte. Nothing is shown\nfor a sound file unless -v is given.",
		Example: "  mdz test book.txt.mdz\n  mdz test -rv archive/",
		RunE:    func(_ *cobra.Command, args []string) error { return c.test(args) },
	}
	c.addInputFlags(command.Flags())
	c.reading.addFlags(command.Flags())
	return command
}

func (c *conversion) test(names []string) error {
	u, all := unpacker{reading: &c.reading}, inputs{recursive: c.recursive, wanted: hasSuffix}
	return all.each(names, func(in *input) error {
		_, err := u.copy(io.Discard, in, !c.quiet)
		if err == nil {
			c.tell(in.name + ": ok")
		}
		return err
	})
}
