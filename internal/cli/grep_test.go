package cli

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

func TestDigitsAmongFlagsAreContext(t *testing.T) {
	for args, want := range map[string]string{
		"-12 a":           "-C12 a",
		"-n12i a -3":      "-C12 -ni a -C3",
		"-e -5 -2":        "-e -5 -C2",
		"-2ie -5":         "-C2 -ie -5",
		"-m5 -e2 -A 1":    "-m5 -e2 -A 1",
		"--regexp -5 -1":  "--regexp -5 -C1",
		"--color -1 -":    "--color -C1 -",
		"--label=x -1":    "--label=x -C1",
		"-1 -- -2":        "-C1 -- -2",
		"-é --nothing -1": "-é --nothing -C1",
	} {
		if got := strings.Join(spellOutContext(strings.Fields(args), newGrep().Flags()), " "); got != want {
			t.Errorf("%s: got %s, want %s", args, got, want)
		}
	}
}

func TestGrepGivesItsMemoryLimitToTheCollector(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	path := filepath.Join(t.TempDir(), "text")
	testkit.Check(t, os.WriteFile(path, []byte("whale\n"), 0o600))
	root := NewCommand()
	root.SetArgs([]string{"grep", "-q2", "--memory", "64M", "whale", path})
	testkit.Check(t, root.Execute())
	if limit := debug.SetMemoryLimit(-1); limit > 64<<20 {
		t.Errorf("the collector's limit is %d bytes, want at most 64 MiB", limit)
	}
}
