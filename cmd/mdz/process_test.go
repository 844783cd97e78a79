//go:build unix

package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	ossignal "os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/mdz/mdz/internal/testkit"
)

func waitFor(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

// startOnPipe starts mdz, and returns once it has begun its output file.
func startOnPipe(t *testing.T, dir string, args ...string) (command *exec.Cmd, input io.WriteCloser) {
	command = exec.Command("mdz", args...)
	command.Dir = dir
	input, err := command.StdinPipe()
	check(t, errors.Join(err, command.Start()))
	waitFor(t, "a temporary file", func() bool {
		found, _ := filepath.Glob(filepath.Join(dir, ".mdz-*"))
		return len(found) > 0
	})
	return command, input
}

func onlyTheOldTargetIsLeft(t *testing.T, dir string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	old, readErr := os.ReadFile(filepath.Join(dir, "out"))
	if check(t, errors.Join(err, readErr)); len(entries) != 1 || string(old) != "old" {
		t.Errorf("got %v, and %q in the target", entries, old)
	}
}

func TestASignalLeavesNoPartialOutput(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		dir := t.TempDir()
		write(t, dir, "out", []byte("old"))
		command, input := startOnPipe(t, dir, "compress", "-f", "-o", "out")
		check(t, command.Process.Signal(signal))
		// A shell starts background jobs with SIGINT ignored, and mdz must then carry on.
		if ossignal.Ignored(signal) {
			check(t, errors.Join(input.Close(), command.Wait()))
			continue
		}
		if err := command.Wait(); err == nil || !strings.Contains(err.Error(), signal.String()) {
			t.Errorf("got %v, want death by %v", err, signal)
		}
		onlyTheOldTargetIsLeft(t, dir)
	}
}

func TestATargetThatAppearsMeanwhileIsKept(t *testing.T) {
	dir := t.TempDir()
	command, input := startOnPipe(t, dir, "compress", "-o", "out")
	write(t, dir, "out", []byte("old"))
	if check(t, input.Close()); command.Wait() == nil {
		t.Error("it succeeded")
	}
	onlyTheOldTargetIsLeft(t, dir)
}

func TestOutputIsPrivateAndSyncedBeforeTheSourceGoes(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs strace")
	}
	needTool(t, "strace", "strace")
	dir := t.TempDir()
	write(t, dir, "book", testkit.Prose(1, 1000))
	trace := run(t, dir, "strace", "-f", "-y", "-e", "trace=openat,fsync,linkat,unlinkat", "mdz", "compress", "--rm", "book").stderr
	steps := []string{`\.tmp", O_WRONLY\|O_CREAT\|O_EXCL[^\n]*, 0600`, `fsync\([^\n]*\.tmp>`, ` linkat\([^\n]*"book.mdz"`, `fsync\(\d+<[^\n]*` + filepath.Base(dir) + ">", `unlinkat\([^\n]*"book"`}
	if !regexp.MustCompile("(?s)" + strings.Join(steps, ".*")).Match(trace) {
		t.Errorf("the steps are missing or out of order:\n%s", trace)
	}
}

// onTerminal runs a shell command with a terminal for all three streams, and returns the screen.
func onTerminal(t *testing.T, dir, script string) string {
	command := exec.Command("sh", "-c", script+`; echo "status $?"`)
	command.Dir, command.Env = dir, append(os.Environ(), "TERM=xterm", "NO_COLOR=")
	terminal, err := pty.Start(command)
	check(t, err)
	screen, _ := io.ReadAll(terminal) // It ends with an error when the other side closes.
	check(t, errors.Join(command.Wait(), terminal.Close()))
	return string(screen)
}

func TestOnATerminal(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "text", []byte("some text\n"))
	run(t, dir, "mdz", "text")
	for script, want := range map[string]string{
		"mdz":                                 `Usage:.*status 0`,
		"mdz -c text":                         `not written to a terminal.*status 1`,
		"mdz compress < text":                 `not written to a terminal.*status 1`,
		"mdz -fc text":                        `MDZ.*status 0`,
		"mdz -d":                              `not read from a terminal.*status 1`,
		"mdz -dc text.mdz":                    `^some text\s+status 0`,
		"mdz grep text text.mdz":              `^some \x1b\[01;31m\x1b\[Ktext`,
		"mdz -f text":                         `^status 0`,
		"(sleep 2) | mdz -q >out":             `^status 0`,
		"(sleep 2) | mdz >out 2>log; cat log": `^status 0`,
		"(cat text; sleep 2) | mdz >out":      `standard input.*status 0`,
	} {
		t.Run(script, func(t *testing.T) {
			t.Parallel()
			if screen := onTerminal(t, dir, script); !regexp.MustCompile("(?s)" + want).MatchString(screen) {
				t.Errorf("got %q", screen)
			}
		})
	}
}

func TestPipedIntoHeadItStopsQuietly(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "book.mdz", testkit.Layout{Level: 1}.Pack(t, testkit.Prose(1, 1_000_000)))
	for _, command := range []string{"mdz -dc", "mdz cat --lines 1:", "mdz grep .", "trap '' PIPE; mdz -dc"} {
		if got := run(t, dir, "sh", "-c", command+" book.mdz | head -n 1"); len(got.stderr) > 0 || bytes.Count(got.stdout, []byte("\n")) != 1 {
			t.Errorf("%s: got %q and %q", command, got.stdout, got.stderr)
		}
	}
}
