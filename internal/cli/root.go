// Package cli is the command line: flags, files and the terminal. It holds no compression logic.
package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the linker in a release build.
var version = ""

// Main runs the program and returns its exit status.
func Main() int {
	tuneCollector()
	command, err := newRoot(os.Args[1:]).ExecuteC()
	if err == nil {
		return statusOK
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	// Commands report their own failures, so whatever is left is wrong usage.
	say(err.Error())
	fmt.Fprintf(os.Stderr, "Try '%s --help'.\n", command.CommandPath())
	return statusUsage
}

// NewCommand returns the tree of commands.
func NewCommand() *cobra.Command { return newRoot(nil) }

// newRoot builds only the command that the arguments name, if they do, since a short run is mostly start-up.
func newRoot(args []string) *cobra.Command {
	var c conversion
	var decompress, test bool
	root := &cobra.Command{
		Use:   "mdz [FILE...]",
		Short: "Compress text so that it can be searched, read from the middle and repaired",
		Long: `mdz compresses text so that it can be searched, read from the middle and
repaired without unpacking it.

With no command it acts as gzip does, except that it keeps each FILE.`,
		Example: `  mdz compress book.txt          # writes book.txt.mdz
  mdz grep -n whale book.txt.mdz
  mdz -dc book.txt.mdz | less
  tar -I mdz -cf docs.tar.mdz docs`,
		Version:       versionText(),
		Args:          refuseMistypedCommand,
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(command *cobra.Command, args []string) error {
			switch {
			case len(args) == 0 && command.Flags().NFlag() == 0 && isInteractive():
				return command.Help()
			case test:
				return c.test(args)
			case decompress:
				return c.decompress(args)
			default:
				return c.compress(args)
			}
		},
		SuggestionsMinimumDistance: 2,
	}
	root.SetHelpFunc(showHelp)
	builders := map[string]func() *cobra.Command{
		"compress": newCompress, "decompress": newDecompress, "test": newTest, "info": newInfo, "grep": newGrep,
		"cat": newCat, "recover": newRecover, "stats": newStats, "codes": newCodes,
	}
	if len(args) > 0 && builders[args[0]] != nil {
		root.CompletionOptions.DisableDefaultCmd = true
		root.AddCommand(builders[args[0]]())
		return root
	}
	for _, build := range builders {
		root.AddCommand(build())
	}
	flags := root.Flags()
	flags.BoolVarP(&decompress, "decompress", "d", false, "decompress")
	flags.BoolVarP(&test, "test", "t", false, "verify")
	flags.BoolP("version", "V", false, "show the version")
	c.addFileFlags(flags)
	c.packing.addFlags(flags)
	c.reading.addFlags(flags)
	return root
}

func refuseMistypedCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 || len(args[0]) < 3 {
		return nil
	}
	if _, err := os.Lstat(args[0]); errors.Is(err, fs.ErrNotExist) {
		if near := root.SuggestionsFor(args[0]); len(near) > 0 {
			return fmt.Errorf("no command or file %q; did you mean %q?", args[0], near[0])
		}
	}
	return nil
}

func versionText() string {
	if version != "" {
		return version
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "(devel)" && build.Main.Version != "" {
		return build.Main.Version
	}
	return "devel"
}
