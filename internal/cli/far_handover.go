package cli

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	remoteProgram = "mdz-remote"
	// calledAs tells the remote program whether it stands in for mdz, unmdz or mdzcat.
	calledAs = "MDZ_CALLED_AS"
)

var errNoRemoteProgram = errors.New("a URL is read by " + remoteProgram + ", which is neither beside this program nor on the PATH. " +
	"It comes with every release of mdz, and 'make install' or 'go install ./cmd/...' builds it from the source")

func isSpelledAsURL(name string) bool {
	scheme, _, found := strings.Cut(name, "://")
	return found && slices.Contains([]string{"http", "https", "s3"}, strings.ToLower(scheme))
}

// isURL lets a local path of the same spelling win.
func isURL(name string) bool {
	if !isSpelledAsURL(name) {
		return false
	}
	_, err := os.Lstat(name)
	return err != nil
}

// withoutURLs keeps a message about wrong usage from repeating a secret.
func withoutURLs(message string, args []string) string {
	for _, arg := range args {
		_, value, _ := strings.Cut(arg, "=")
		for _, word := range [...]string{arg, value} {
			if isSpelledAsURL(word) {
				message = strings.ReplaceAll(message, word, "URL")
			}
		}
	}
	return message
}

// prepare comes before any command's work, and so before anything is read that could not be read again.
// If an input is a URL and this program reads none, it returns only if the other cannot be run.
func prepare(command *cobra.Command, args []string) error {
	read, local := pathsOf(command, args)
	if slices.ContainsFunc(local, func(path string) bool { return isURL(path) && !isDirectory(filepath.Dir(path)) }) {
		return errors.New("only an input can be a URL; nothing is written to a server")
	}
	hasURL := slices.ContainsFunc(read, isURL)
	if hasURL && far == nil {
		say(handOver().Error())
		if command.Name() == "grep" {
			return exitStatus(statusGrepFailure)
		}
		return exitStatus(statusFailure)
	}
	tuneMemory(command, args)
	if hasURL {
		return far.configure(command)
	}
	return nil
}

// pathsOf returns the names that may be URLs, and those that may not. A pattern, or a name within an archive, is neither.
func pathsOf(command *cobra.Command, args []string) (read, local []string) {
	flags := command.Flags()
	first := min(len(args), 1)
	switch {
	case command.Name() == "create":
		local = args
	case isArchiveVerb(command):
		read = args[:first]
	case command.Name() == "grep" && !flags.Changed("regexp") && !flags.Changed("file"):
		read = args[first:]
	case !isCobraWord(command.Name()):
		read = args
	}
	return slices.Concat(read, valuesOf(flags, "file"), valuesOf(flags, "from")),
		slices.Concat(local, valuesOf(flags, "output"), valuesOf(flags, "directory"), valuesOf(flags, "plot"))
}

func isArchiveVerb(command *cobra.Command) bool {
	return command.HasParent() && command.Parent().Name() == archiveWord
}

func valuesOf(flags *pflag.FlagSet, name string) []string {
	if !flags.Changed(name) {
		return nil
	}
	value := flags.Lookup(name).Value
	if list, ok := value.(pflag.SliceValue); ok {
		return list.GetSlice()
	}
	return []string{value.String()}
}

// handOver prefers the program that was installed with this one.
func handOver() error {
	if os.Getenv(calledAs) != "" {
		return errors.New("what is installed as " + remoteProgram + " is mdz itself, which reads no URLs")
	}
	path, err := os.Executable()
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err == nil {
		path, err = exec.LookPath(filepath.Join(filepath.Dir(path), remoteProgram))
	}
	if err != nil {
		path, err = exec.LookPath(remoteProgram)
	}
	if err != nil {
		return errNoRemoteProgram
	}
	err = becomeProgram(path, append(os.Environ(), calledAs+"="+os.Args[0]))
	return fmt.Errorf("%s: %s", path, cause(err))
}
