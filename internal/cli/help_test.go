package cli

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestHelpIsPlainCompleteAndFitsATerminal(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(command *cobra.Command) {
		var out strings.Builder
		command.SetOut(&out)
		showHelp(command, nil)
		for line := range strings.Lines(out.String()) {
			if columnsOf(line) > helpColumns+len("\n") || strings.Contains(line, "[=true") {
				t.Errorf("%s: %q", command.CommandPath(), line)
			}
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !flag.Hidden && !strings.Contains(out.String(), "--"+flag.Name) {
				t.Errorf("%s lacks --%s", command.CommandPath(), flag.Name)
			}
		})
		for _, child := range command.Commands() {
			visit(child)
		}
	}
	visit(NewCommand())
}
