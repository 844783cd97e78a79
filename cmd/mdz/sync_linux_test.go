package main

import (
	"regexp"
	"testing"
)

func TestSynchronousSyncsEachFlush(t *testing.T) {
	needTool(t, "strace", "strace")
	// The second line is sent only once the first is in the file, so there are two flushes.
	const source = `(echo one; until mdz test log.mdz 2>/dev/null; do sleep 0.02; done; echo two) | `
	const traced = `strace -f -y -o trace -e trace=write,fsync mdz compress --synchronous --flush-timeout 10 `
	for _, output := range []string{"-o log.mdz", ">>log.mdz"} {
		dir := t.TempDir()
		trace := run(t, dir, "sh", "-c", source+traced+output+"; cat trace").stdout
		if !regexp.MustCompile(`(?s)(write\([^\n]*211MDZ.*fsync\([^\n]*(/#\d+|\.tmp|log\.mdz)>.*){2}`).Match(trace) {
			t.Errorf("%s: the flushes are not each followed by a sync:\n%s", output, trace)
		}
	}
}
