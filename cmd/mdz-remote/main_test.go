//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mdz/mdz/internal/cli"
	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

var check = testkit.Check

// The test binary is on the PATH as both programs.
func TestMain(m *testing.M) {
	local := func() { os.Exit(cli.Main()) }
	testscript.Main(m, map[string]func(){"mdz": local, "mdzcat": local, "mdz-remote": main})
}

// A user runs programs in a directory, without the keys, the endpoint or the proxy of whoever runs the tests.
type user struct {
	*testing.T
	dir         string
	environment []string
}

func newUser(t *testing.T, variables ...string) user {
	dir := t.TempDir()
	// Until a test names its own endpoint, an s3 URL leads nowhere.
	environment := []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "GORACE=" + os.Getenv("GORACE"), "AWS_ENDPOINT_URL=none"}
	return user{t, dir, append(environment, variables...)}
}

func (u user) command(args ...string) *exec.Cmd {
	command := exec.CommandContext(u.Context(), args[0], args[1:]...)
	command.Dir = u.dir
	command.Env = u.environment
	return command
}

type result struct {
	stdout, stderr string
	status         int
}

func (u user) run(args ...string) result {
	u.Helper()
	var stdout, stderr strings.Builder
	command := u.command(args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Run(); command.ProcessState == nil {
		u.Fatal(err)
	}
	return result{stdout.String(), stderr.String(), command.ProcessState.ExitCode()}
}

func (u user) succeed(args ...string) string {
	u.Helper()
	got := u.run(args...)
	if got.status != 0 {
		u.Fatalf("%q: status %d: %s%s", args, got.status, got.stdout[:min(len(got.stdout), 1000)], got.stderr)
	}
	return got.stdout
}

func (u user) fail(status int, words string, args ...string) {
	u.Helper()
	got := u.run(args...)
	if got.status != status || !strings.Contains(got.stderr, words) {
		u.Errorf("%q: status %d and %q, want %d and %q", args, got.status, got.stderr, status, words)
	}
}

func write(t *testing.T, dir, name string, data []byte) {
	t.Helper()
	path := filepath.Join(dir, name)
	check(t, os.MkdirAll(filepath.Dir(path), 0o755))
	check(t, os.WriteFile(path, data, 0o644))
}

func pack(t *testing.T, text []byte, options ...mdz.Option) []byte {
	var packed bytes.Buffer
	w := mdz.NewWriter(&packed, append(options, mdz.WithLevel(1))...)
	_, err := w.Write(text)
	check(t, err)
	check(t, w.Close())
	return packed.Bytes()
}

// long marks a test that starts many processes or waits, and so runs beside the others.
func long(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	t.Parallel()
}

// needTool skips a test whose tool is missing, except in CI, which installs them all.
func needTool(t *testing.T, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	lack(t, names[0])
	return ""
}

func lack(t *testing.T, name string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", name)
	}
	t.Skipf("%s is not installed", name)
}
