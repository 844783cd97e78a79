// Package cli is the command line: flags, files and the terminal. It holds no compression logic.
package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/machine/kernel"
)

// version is set by the linker in a release build.
var version = ""

// Main runs the program and returns its exit status.
func Main() int {
	if err := kernel.CheckCap(); err != nil {
		say(err.Error())
		return statusUsage
	}
	command, err := newProgram(os.Args[0], os.Args[1:]).ExecuteC()
	if err == nil {
		return statusOK
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	// Commands report their own failures, so whatever is left is wrong usage.
	say(withoutURLs(err.Error(), os.Args[1:]))
	fmt.Fprintf(os.Stderr, "Try '%s --help'.\n", command.CommandPath())
	return statusUsage
}

// NewCommand returns the whole tree of commands.
func NewCommand() *cobra.Command {
	root := newRoot()
	new(gzipMode).attach(root)
	addAllCommands(root)
	return root
}

// newTopCommand returns what the program has under any of its names.
func newTopCommand(name string) *cobra.Command {
	top := &cobra.Command{
		Use:               name + " [FILE...]",
		Version:           versionText(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: prepare,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	top.SetHelpFunc(showHelp)
	return top
}

func newRoot() *cobra.Command {
	root := newTopCommand("mdz")
	root.Short = "Compress text so that it can be searched, read from the middle and repaired"
	root.Long = `mdz compresses text so that it can be searched, read from the middle and
repaired without unpacking it.

With no command it acts as gzip does, except that it keeps each FILE. Run as
unmdz it is mdz -d, and run as mdzcat it is mdz -dc.

An input may also be an http://, https:// or s3:// URL.`
	root.Example = `  mdz compress book.txt          # writes book.txt.mdz
  mdz grep -n whale book.txt.mdz
  mdz -dc book.txt.mdz | less
  tar -I mdz -cf docs.tar.mdz docs`
	root.Args = refuseMistypedCommand
	root.SuggestionsMinimumDistance = 2
	root.SetHelpFunc(func(command *cobra.Command, args []string) {
		addAllCommands(root)
		root.InitDefaultCompletionCmd()
		showHelp(command, args)
	})
	return root
}

func refuseMistypedCommand(root *cobra.Command, args []string) error {
	const shortestGuess = 3
	if len(args) == 0 || len(args[0]) < shortestGuess || !isMissing(args[0]) {
		return nil
	}
	addAllCommands(root)
	root.InitDefaultCompletionCmd()
	if near := root.SuggestionsFor(args[0]); len(near) > 0 && near[0] != args[0] {
		return fmt.Errorf("no command or file %q; did you mean %q?", args[0], near[0])
	}
	return nil
}

func isMissing(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

func versionText() string {
	if version != "" {
		return version
	}
	build, ok := debug.ReadBuildInfo()
	if !ok || build.Main.Version == "(devel)" || build.Main.Version == "" {
		return "devel"
	}
	return build.Main.Version
}
