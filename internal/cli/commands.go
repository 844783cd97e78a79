package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// A builder makes the command of a name.
type builder struct {
	name  string
	build func() *cobra.Command
}

const archiveWord = "archive"

var builders = [...]builder{
	{"compress", newCompress},
	{"decompress", newDecompress},
	{"test", newTest},
	{"info", newInfo},
	{"grep", newGrep},
	{"cat", newCat},
	{archiveWord, func() *cobra.Command { return needingVerb(newArchive()) }},
	{"recover", newRecover},
	{"stats", newStats},
	{"codes", newCodes},
}

// needingVerb makes a missing or mistyped verb wrong usage. Cobra would show the help, and report success.
func needingVerb(command *cobra.Command) *cobra.Command {
	command.RunE = func(*cobra.Command, []string) error {
		var verbs []string
		for _, verb := range command.Commands() {
			verbs = append(verbs, verb.Name())
		}
		return fmt.Errorf("%s needs one of these next: %s", command.Name(), strings.Join(verbs, ", "))
	}
	return command
}

// newProgram builds only the commands that the arguments may name, since a short run is mostly start-up.
func newProgram(path string, args []string) *cobra.Command {
	name := strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".exe")
	if name == "unmdz" || name == "mdzcat" {
		return newUnpackingAlias(name)
	}
	root := newRoot()
	if command := namedFirst(args); command != nil {
		root.AddCommand(command)
		return root
	}
	new(gzipMode).attach(root)
	switch {
	case len(args) > 0 && isCobraWord(args[0]):
		addAllCommands(root)
	case slices.ContainsFunc(args, isCommandWord):
		// A command may come after flags, but in that place "archive" is a file.
		addAllCommands(root)
		root.RemoveCommand(childNamed(root, archiveWord))
	}
	return root
}

// namedFirst returns nil unless the first argument is a command.
func namedFirst(args []string) *cobra.Command {
	for _, b := range &builders {
		if len(args) == 0 || args[0] != b.name {
			continue
		}
		command := b.build()
		if b.name == archiveWord && !meansArchiveCommand(command, args[1:]) {
			return nil
		}
		return command
	}
	return nil
}

// meansArchiveCommand leaves "mdz archive" to compress a file of that name, as scripts may expect,
// unless a verb or a request for help follows.
func meansArchiveCommand(archive *cobra.Command, rest []string) bool {
	if len(rest) > 0 && (childNamed(archive, rest[0]) != nil || rest[0] == "-h" || rest[0] == "--help") {
		return true
	}
	return isMissing(archiveWord)
}

// isCobraWord tells the commands that cobra adds, which describe all the others.
func isCobraWord(word string) bool {
	return word == "help" || word == "completion" || word == cobra.ShellCompRequestCmd || word == cobra.ShellCompNoDescRequestCmd
}

func isCommandWord(word string) bool {
	return isCobraWord(word) || slices.ContainsFunc(builders[:], func(b builder) bool { return b.name == word })
}

func addAllCommands(root *cobra.Command) {
	for _, b := range &builders {
		if childNamed(root, b.name) == nil {
			root.AddCommand(b.build())
		}
	}
	root.CompletionOptions.DisableDefaultCmd = false
}

func childNamed(parent *cobra.Command, name string) *cobra.Command {
	for _, child := range parent.Commands() {
		if child.Name() == name {
			return child
		}
	}
	return nil
}
