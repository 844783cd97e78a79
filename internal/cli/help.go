package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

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
	fmt.Fprintf(&out, "%s\n\nUsage:\n  %s\n", cmp.Or(strings.TrimSpace(command.Long), command.Short), command.UseLine())
	if command.HasAvailableSubCommands() {
		fmt.Fprintf(&out, "  %s COMMAND ...\n", command.CommandPath())
	}
	if command.HasExample() {
		fmt.Fprintf(&out, "\nExamples:\n%s\n", command.Example)
	}
	writeCommands(&out, command)
	for _, group := range flagGroups(command) {
		fmt.Fprintf(&out, "\n%s:\n", group.title)
		for _, flag := range group.flags {
			name, usage := describeFlag(flag)
			writeEntry(&out, name, usage, usageColumn)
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

type flagGroup struct {
	title string
	flags []*pflag.Flag
}

func flagGroups(command *cobra.Command) (groups []flagGroup) {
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
		i := slices.IndexFunc(groups, func(g flagGroup) bool { return g.title == title })
		if i < 0 {
			i = len(groups)
			groups = append(groups, flagGroup{title: title})
		}
		groups[i].flags = append(groups[i].flags, flag)
	})
	return groups
}

func describeFlag(flag *pflag.Flag) (name, usage string) {
	name = "    --" + flag.Name
	if flag.Shorthand != "" {
		name = "-" + flag.Shorthand + ", --" + flag.Name
	}
	value, usage := pflag.UnquoteUsage(flag)
	switch {
	case flag.Value.Type() == "bool":
		return name, usage
	case flag.NoOptDefVal != "":
		name += "[=" + value + "]"
	default:
		name += " " + value
	}
	if !slices.Contains([]string{"", "0", "[]"}, flag.DefValue) {
		usage += " (default " + flag.DefValue + ")"
	}
	return name, usage
}

// writeEntry writes a name, and from a column on its meaning, wrapped between words.
func writeEntry(out *strings.Builder, name, meaning string, column int) {
	line := "  " + name
	if len(line)+2 > column {
		out.WriteString(line + "\n")
		line = ""
	}
	line = fmt.Sprintf("%-*s", column-1, line)
	for i, word := range strings.Fields(meaning) {
		if i > 0 && utf8.RuneCountInString(line+" "+word) >= helpColumns {
			out.WriteString(line + "\n")
			line = strings.Repeat(" ", column-1)
		}
		line += " " + word
	}
	out.WriteString(line + "\n")
}
