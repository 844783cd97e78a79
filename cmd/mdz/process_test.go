//go:build unix

package main

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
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

// startOnPipe starts mdz, and returns once it has read most of the text, which is more than a pipe holds.
func startOnPipe(t *testing.T, dir string, args ...string) (command *exec.Cmd, input io.WriteCloser, text []byte) {
	command = exec.Command("mdz", args...)
	command.Dir = dir
	input, err := command.StdinPipe()
	check(t, errors.Join(err, command.Start()))
	t.Cleanup(func() { _ = command.Process.Kill() }) // It has ended, unless the test failed.
	text = testkit.Prose(1, 100_000)
	_, err = input.Write(text)
	check(t, err)
	return command, input, text
}

func diesOf(t *testing.T, command *exec.Cmd, signal syscall.Signal) {
	t.Helper()
	check(t, command.Process.Signal(signal))
	if err := command.Wait(); err == nil || !strings.Contains(err.Error(), signal.String()) {
		t.Errorf("got %v, want death by %v", err, signal)
	}
}

// stopSignals leaves out SIGINT where it is ignored, as in a shell's background job. mdz then ignores it too.
func stopSignals() []syscall.Signal {
	if ossignal.Ignored(syscall.SIGINT) {
		return []syscall.Signal{syscall.SIGTERM}
	}
	return []syscall.Signal{syscall.SIGINT, syscall.SIGTERM}
}

func onlyTheOldTargetIsLeft(t *testing.T, dir string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	old, readErr := os.ReadFile(filepath.Join(dir, "out"))
	check(t, errors.Join(err, readErr))
	if len(entries) != 1 || string(old) != "old" {
		t.Errorf("got %v, and %q in the target", entries, old)
	}
}

func TestASignalLeavesNoPartialOutput(t *testing.T) {
	for _, signal := range stopSignals() {
		dir := t.TempDir()
		write(t, dir, "out", []byte("old"))
		command, _, _ := startOnPipe(t, dir, "compress", "-f", "-o", "out")
		diesOf(t, command, signal)
		onlyTheOldTargetIsLeft(t, dir)
	}
}

func TestWithAFlushTimeoutASignalFinishesTheFile(t *testing.T) {
	for _, signal := range stopSignals() {
		dir := t.TempDir()
		command, _, text := startOnPipe(t, dir, "--flush-timeout", "1h", "-o", "log.mdz")
		diesOf(t, command, signal)
		got := run(t, dir, "mdz", "cat", "log.mdz")
		testkit.Same(t, "messages", got.stderr, nil)
		testkit.Same(t, "text", got.stdout, text)
	}
}

func TestALiveLogIsAWholeFileAfterEachFlush(t *testing.T) {
	dir := t.TempDir()
	command, input, text := startOnPipe(t, dir, "compress", "--flush-timeout", "20", "-o", "log.mdz")
	flushed := func() bool {
		got := run(t, dir, "mdz", "cat", "log.mdz")
		return got.status == 0 && bytes.Equal(got.stdout, text)
	}
	waitFor(t, "the first text", flushed)
	const line = "one more line\n"
	_, err := io.WriteString(input, line)
	check(t, err)
	text = append(text, line...)
	waitFor(t, "the next line", flushed)
	diesOf(t, command, syscall.SIGKILL)
	if !flushed() {
		t.Error("the kill spoiled the file")
	}
}

func TestOutputIsPrivateAndSyncedBeforeTheSourceGoes(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs strace")
	}
	needTool(t, "strace", "strace")
	dir := t.TempDir()
	write(t, dir, "book", testkit.Prose(1, 1000))
	trace := run(t, dir, "strace", "-f", "-y", "-e", "trace=openat,fsync,linkat,unlinkat", "mdz", "compress", "--rm", "book").stderr
	steps := []string{
		`(O_TMPFILE|O_CREAT\|O_EXCL)[^\n]*, 0600`,
		`fsync\([^\n]*(/#\d+|\.tmp)>`, // A file with no name is shown by its number.
		` linkat\([^\n]*"book.mdz"`,
		`fsync\(\d+<[^\n]*` + filepath.Base(dir) + ">",
		`unlinkat\([^\n]*"book"`,
	}
	if !regexp.MustCompile("(?s)" + strings.Join(steps, ".*")).Match(trace) {
		t.Errorf("the steps are missing or out of order:\n%s", trace)
	}
}

// The settings are read from the docs, so that those stay right.
func TestLogrotateWithTheDocumentedSettings(t *testing.T) {
	needTool(t, "logrotate", "logrotate")
	page, err := fs.ReadFile(sourceTree(t), "docs/recipes.md")
	check(t, err)
	settings := regexp.MustCompile(`(?s)/var/log/app/\*\.log \{.*?\}`).FindString(string(page))
	program, err := exec.LookPath("mdz")
	check(t, err)
	dir := t.TempDir()
	settings = strings.NewReplacer("/var/log/app", dir, "/usr/bin", filepath.Dir(program)).Replace(settings)
	write(t, dir, "settings", []byte(settings+"\n"))
	for _, day := range []string{"monday", "tuesday", "wednesday"} {
		write(t, dir, "app.log", []byte(day+" failed\n"))
		got := run(t, dir, "logrotate", "--force", "--state", "state", "settings")
		if got.status != 0 {
			t.Fatalf("logrotate failed: %s", got.stderr)
		}
	}
	got := run(t, dir, "mdz", "cat", "app.log.3.mdz", "app.log.2.mdz")
	testkit.Same(t, "the rotated logs", got.stdout, []byte("monday failed\ntuesday failed\n"))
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
