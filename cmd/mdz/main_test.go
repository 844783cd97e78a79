package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/mdz/mdz/internal/testkit"
)

var check = testkit.Check

// The test binary is on the PATH as mdz, and a link to it is the program under another name.
func TestMain(m *testing.M) {
	if name := filepath.Base(os.Args[0]); name == "unmdz" || name == "mdzcat" {
		main()
	}
	testscript.Main(m, map[string]func(){"mdz": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("..", "..", "testdata", "script"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", os.Getenv("GORACE"))
			return os.WriteFile(filepath.Join(env.WorkDir, "book"), testkit.Prose(1, 300_000), 0o644)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "damage": damage},
	})
}

// status N COMMAND... runs a command that must exit with N.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...)); ok {
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// damage FILE OFFSET N flips the low bit of N bytes.
func damage(ts *testscript.TestScript, _ bool, args []string) {
	data := []byte(ts.ReadFile(args[0]))
	offset, offsetErr := strconv.Atoi(args[1])
	n, err := strconv.Atoi(args[2])
	ts.Check(errors.Join(offsetErr, err))
	for i := range n {
		data[offset+i] ^= 1
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o644))
}

// needTool skips a test whose peer is missing, except in CI, which installs them all.
func needTool(t *testing.T, name, version string) {
	t.Helper()
	out, err := exec.Command(name, "--version").CombinedOutput()
	if err != nil || !bytes.Contains(out, []byte(version)) {
		if os.Getenv("CI") != "" {
			t.Fatalf("%s is not installed", version)
		}
		t.Skipf("%s is not installed", version)
	}
}

func write(t *testing.T, dir, name string, data []byte) {
	t.Helper()
	check(t, os.MkdirAll(dir, 0o755))
	check(t, os.WriteFile(filepath.Join(dir, name), data, 0o644))
}

type result struct {
	stdout, stderr []byte
	status         int
}

func run(t *testing.T, dir string, args ...string) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command := exec.Command(args[0], args[1:]...)
	command.Dir, command.Stdout, command.Stderr = dir, &stdout, &stderr
	command.Env = append(os.Environ(), "LC_ALL=C.UTF-8", "GREP_COLORS=", "GREP_COLOR=")
	err := command.Run()
	if command.ProcessState == nil {
		t.Fatal(err)
	}
	return result{stdout.Bytes(), stderr.Bytes(), command.ProcessState.ExitCode()}
}
