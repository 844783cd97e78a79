// Command manual writes mdz's man pages and shell completions into a directory.
package main

import (
	"cmp"
	"errors"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
	"github.com/spf13/pflag"

	"github.com/mdz/mdz/internal/cli"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: manual DIRECTORY")
	}
	pages := filepath.Join(os.Args[1], "man")
	completions := filepath.Join(os.Args[1], "completions")
	root := cli.NewCommand()
	prepare(root)
	err := errors.Join(
		os.MkdirAll(pages, 0o755),
		os.MkdirAll(completions, 0o755),
		doc.GenManTree(root, &doc.GenManHeader{Title: "MDZ", Section: "1", Source: "mdz", Manual: "mdz manual"}, pages),
		referToMainPage(filepath.Join(pages, "unmdz.1")),
		referToMainPage(filepath.Join(pages, "mdzcat.1")),
		root.GenBashCompletionFileV2(filepath.Join(completions, "mdz.bash"), true),
		root.GenZshCompletionFile(filepath.Join(completions, "_mdz")),
		root.GenFishCompletionFile(filepath.Join(completions, "mdz.fish"), true),
		root.GenPowerShellCompletionFileWithDesc(filepath.Join(completions, "mdz.ps1")),
	)
	if err != nil {
		log.Fatal(err)
	}
}

func referToMainPage(path string) error { return os.WriteFile(path, []byte(".so man1/mdz.1\n"), 0o644) }

// prepare takes the indent off the examples, which the pages set as code already.
// It lists the flags as the help does, in place of cobra's list, which has no groups and no names for values.
func prepare(command *cobra.Command) {
	command.DisableAutoGenTag = true
	command.Example = regexp.MustCompile(`(?m)^  `).ReplaceAllString(command.Example, "")
	for _, child := range command.Commands() {
		prepare(child)
	}
	command.InitDefaultHelpFlag()
	command.Long = cmp.Or(command.Long, command.Short) + "\n\n# OPTIONS\n"
	for _, group := range cli.FlagGroups(command) {
		command.Long += "\n### " + group.Title + "\n"
		for _, flag := range group.Flags {
			command.Long += "\n**" + strings.TrimSpace(flag.Spelling) + "**\n: " + strings.ReplaceAll(flag.Meaning, "*", `\*`) + "\n"
		}
	}
	// The children have been described by now, so the flags that they inherit can be hidden too.
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) { flag.Hidden = true })
}
