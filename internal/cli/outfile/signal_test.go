//go:build unix

package outfile

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// terminated runs body, which must send itself SIGTERM, in a process of its own. That shares the test's new working directory.
func terminated(t *testing.T, body func()) {
	const inChild = "OUTFILE_TEST_CHILD"
	if os.Getenv(inChild) != "" {
		openUnnamed = func(string, fs.FileMode) *draft { return nil }
		body()
		time.Sleep(time.Minute)
		t.Fatal("the signal did not end the process")
	}
	self, err := filepath.Abs(os.Args[0]) // os.Executable would need /proc.
	check(t, err)
	t.Chdir(t.TempDir())
	child := exec.Command(self, "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), inChild+"=1")
	out, err := child.CombinedOutput()
	if _, ended := errors.AsType[*exec.ExitError](err); !ended || !strings.Contains(err.Error(), syscall.SIGTERM.String()) {
		t.Errorf("got %v, want death by SIGTERM\n%s", err, out)
	}
}

func TestASignalRemovesEveryNamedDraft(t *testing.T) {
	terminated(t, func() {
		start(t, "a", "1", Options{})
		start(t, "b", "2", Options{})
		check(t, start(t, "c", "3", Options{}).Commit())
		check(t, syscall.Kill(os.Getpid(), syscall.SIGTERM))
	})
	expect(t, files{"c": "3"})
}

func TestAReprieveLetsAnOutputBeFinished(t *testing.T) {
	terminated(t, func() {
		f := start(t, "a", "1", Options{})
		reprieve := StartReprieve()
		check(t, syscall.Kill(os.Getpid(), syscall.SIGTERM))
		<-reprieve.Signalled()
		check(t, f.Commit())
		reprieve.End()
	})
	expect(t, files{"a": "1"})
}
