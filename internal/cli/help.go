package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	helpColumns = 80
	// usageColumn is where the meaning of a flag starts. A longer name gets a line of its own.
	usageColumn = 29

	groupAnnotation = "group"
	defaultGroup    = "Flags"
)

// addFlagGroup gives the flags that add makes a title in the help. Groups, and the flags in
// them, are shown in the order in which they were added.
func addFlagGroup(flags *pflag.FlagSet, title string, add func(flags *pflag.FlagSet)) {
	group := pflag.NewFlagSet(title, pflag.ContinueOnError)
	group.SortFlags = false
	add(group)
	flags.SortFlags = false
	group.VisitAll(func(flag *pflag.Flag) {
		flag.Annotations = map[string][]string{groupAnnotation: {title}}
		flags.AddFlag(flag)
	})
}

// showHelp stands in for cobra's help, which neither groups flags nor wraps their lines.
func showHelp(command *cobra.Command, _ []string) {
	var out strings.Builder
	for paragraph := range strings.SplitSeq(cmp.Or(strings.TrimSpace(command.Long), command.Short), "\n\n") {
		out.WriteString(fitParagraph(paragraph) + "\n\n")
	}
	out.WriteString("Usage:\n")
	if !command.HasParent() || !command.HasAvailableSubCommands() {
		fmt.Fprintf(&out, "  %s\n", command.UseLine())
	}
	if command.HasAvailableSubCommands() {
		fmt.Fprintf(&out, "  %s COMMAND ...\n", command.CommandPath())
	}
	if command.HasExample() {
		fmt.Fprintf(&out, "\nExamples:\n%s\n", command.Example)
	}
	writeCommands(&out, command)
	for _, group := range FlagGroups(command) {
		fmt.Fprintf(&out, "\n%s:\n", group.Title)
		for _, flag := range group.Flags {
			writeEntry(&out, flag.Spelling, flag.Meaning, usageColumn)
		}
	}
	if command.HasAvailableSubCommands() {
		fmt.Fprintf(&out, "\n'%s COMMAND --help' describes a command.\n", command.CommandPath())
	}
	_, _ = io.WriteString(command.OutOrStdout(), out.String()) // Cobra has no way to report it.
}

func writeCommands(out *strings.Builder, parent *cobra.Command) {
	const summaryColumn = 14
	if parent.HasAvailableSubCommands() {
		out.WriteString("\nCommands:\n")
	}
	for _, command := range parent.Commands() {
		if command.IsAvailableCommand() {
			writeEntry(out, command.Name(), command.Short, summaryColumn)
		}
	}
}

// A FlagGroup is a titled part of a command's help.
type FlagGroup struct {
	Title string
	Flags []FlagHelp
}

// A FlagHelp is one flag, as in "-o, --output FILE" and "write to FILE".
type FlagHelp struct{ Spelling, Meaning string }

// FlagGroups describes the flags of a command, for its help and its man page.
func FlagGroups(command *cobra.Command) (groups []FlagGroup) {
	title := defaultGroup
	command.InheritedFlags() // This merges them into the command's own.
	command.Flags().SortFlags = false
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		// A flag with no group, as --help is, joins the one before it.
		if own := flag.Annotations[groupAnnotation]; own != nil {
			title = own[0]
		}
		if flag.Hidden {
			return
		}
		i := slices.IndexFunc(groups, func(g FlagGroup) bool { return g.Title == title })
		if i < 0 {
			i = len(groups)
			groups = append(groups, FlagGroup{Title: title})
		}
		groups[i].Flags = append(groups[i].Flags, describeFlag(flag))
	})
	return groups
}

func describeFlag(flag *pflag.Flag) FlagHelp {
	name := "    --" + flag.Name
	if flag.Shorthand != "" {
		name = "-" + flag.Shorthand + ", --" + flag.Name
	}
	value, usage := pflag.UnquoteUsage(flag)
	switch {
	case flag.Value.Type() == "bool":
		return FlagHelp{name, usage}
	case flag.NoOptDefVal != "":
		name += "[=" + value + "]"
	default:
		name += " " + value
	}
	if !slices.Contains([]string{"", "0", "[]"}, flag.DefValue) {
		usage += " (default " + flag.DefValue + ")"
	}
	return FlagHelp{name, usage}
}

// writeEntry writes a name, and from a column on its meaning.
func writeEntry(out *strings.Builder, name, meaning string, column int) {
	start := "  " + name
	if len(start)+2 > column {
		out.WriteString(start + "\n")
		start = ""
	}
	for _, line := range wrap(meaning, helpColumns-column) {
		fmt.Fprintf(out, "%-*s%s\n", column, start, line)
		start = ""
	}
}

// fitParagraph keeps the line breaks of a paragraph that fits, since they may be meant.
func fitParagraph(paragraph string) string {
	for line := range strings.SplitSeq(paragraph, "\n") {
		if columnsOf(line) > helpColumns {
			return strings.Join(wrap(paragraph, helpColumns), "\n")
		}
	}
	return paragraph
}

// wrap breaks a text between words into lines of fewer than that many columns.
func wrap(text string, columns int) (lines []string) {
	line := ""
	for word := range strings.FieldsSeq(text) {
		switch {
		case line == "":
			line = word
		case columnsOf(line+" "+word) < columns:
			line += " " + word
		default:
			lines = append(lines, line)
			line = word
		}
	}
	return append(lines, line)
}
