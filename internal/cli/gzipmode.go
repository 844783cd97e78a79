package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A gzipMode is the program with no command word, where flags choose the work as they do in gzip.
type gzipMode struct {
	conversion
	decompressing, testing, listing bool
}

func (g *gzipMode) attach(top *cobra.Command) {
	top.RunE = g.run
	flags := top.Flags()
	addFlagGroup(flags, "Instead of compressing", func(flags *pflag.FlagSet) {
		flags.BoolVarP(&g.decompressing, "decompress", "d", false, "decompress; also --uncompress")
		addAlias(flags, "uncompress", "decompress")
		flags.BoolVarP(&g.testing, "test", "t", false, "verify")
		flags.BoolVarP(&g.listing, "list", "l", false, "list sizes, in gzip's columns")
	})
	addFlagGroup(flags, "Files", g.addFileFlags)
	addFlagGroup(flags, "Compressing", g.addCompressFlags)
	addFlagGroup(flags, "Decompressing", g.addDecompressFlags)
	addFlagGroup(flags, "Running", g.reading.addThreadsFlag)
	flags.BoolP("version", "V", false, "show the version")
}

func (g *gzipMode) run(command *cobra.Command, args []string) error {
	switch {
	case len(args) == 0 && command.Flags().NFlag() == 0 && isInteractive():
		return command.Help()
	case g.listing:
		return g.list(args)
	case g.testing:
		return g.test(args)
	case g.decompressing:
		return g.decompress(args)
	default:
		return g.compress(args)
	}
}

// newUnpackingAlias returns unmdz or mdzcat. They have no commands, so every word is a file.
func newUnpackingAlias(name string) *cobra.Command {
	top := newTopCommand(name)
	var g gzipMode
	g.attach(top)
	g.decompressing = true
	top.Short = "Write FILE for each FILE.mdz, as mdz -d does."
	if name == "mdzcat" {
		g.toStdout = true
		top.Short = "Print the text of each FILE, as mdz -dc does."
	}
	return top
}
