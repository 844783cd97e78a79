package outfile

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/mdz/mdz/internal/testkit"
)

var check = testkit.Check

// withEachDraft runs a test in an empty working directory: with the system's best kind of draft, and with a named one.
func withEachDraft(t *testing.T, test func(t *testing.T)) {
	t.Run("best", func(t *testing.T) {
		t.Chdir(t.TempDir())
		test(t)
	})
	t.Run("named", func(t *testing.T) {
		openUnnamed = func(string, fs.FileMode) *draft { return nil }
		defer func() { openUnnamed = openUnnamedFile }()
		t.Chdir(t.TempDir())
		test(t)
	})
}

func start(t *testing.T, target, text string, options Options) *File {
	t.Helper()
	f, err := Create(target, options)
	check(t, err)
	t.Cleanup(f.Abort)
	_, err = f.WriteString(text)
	check(t, err)
	return f
}

func put(t *testing.T, name, text string) fs.FileInfo {
	t.Helper()
	check(t, os.WriteFile(name, []byte(text), 0o644))
	info, err := os.Stat(name)
	check(t, err)
	return info
}

type files map[string]string

func expect(t *testing.T, want files) {
	t.Helper()
	entries, err := os.ReadDir(".")
	check(t, err)
	got := files{}
	for _, entry := range entries {
		text, err := os.ReadFile(entry.Name())
		check(t, err)
		got[entry.Name()] = string(text)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the directory holds %v, want %v", got, want)
	}
}

func TestOnlyCommitReplacesTheTarget(t *testing.T) {
	withEachDraft(t, func(t *testing.T) {
		put(t, "out", "old")
		start(t, "out", "dropped", Options{Overwrite: true}).Abort()
		expect(t, files{"out": "old"})
		check(t, start(t, "out", "new", Options{Overwrite: true, Durable: true}).Commit())
		expect(t, files{"out": "new"})
	})
}

func TestSeveralOutputsAtOnce(t *testing.T) {
	withEachDraft(t, func(t *testing.T) {
		a := start(t, "a", "1", Options{})
		b := start(t, "b", "2", Options{})
		c := start(t, "c", "3", Options{})
		b.Abort()
		check(t, errors.Join(a.Commit(), c.Commit()))
		expect(t, files{"a": "1", "c": "3"})
	})
}

func TestATargetThatAppearsMeanwhileIsKept(t *testing.T) {
	withEachDraft(t, func(t *testing.T) {
		f := start(t, "out", "new", Options{})
		put(t, "out", "theirs")
		if err := f.Commit(); !errors.Is(err, ErrExists) {
			t.Errorf("got %v", err)
		}
		expect(t, files{"out": "theirs"})
	})
}

func TestAPublishedOutputGrowsInPlaceAndStays(t *testing.T) {
	withEachDraft(t, func(t *testing.T) {
		put(t, "out", "old")
		f := start(t, "out", "one ", Options{Overwrite: true})
		check(t, f.Publish())
		expect(t, files{"out": "one "})
		_, err := f.WriteString("two")
		check(t, errors.Join(err, f.Publish()))
		f.Abort()
		expect(t, files{"out": "one two"})
	})
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	source := put(t, "in", "text")
	check(t, os.Link("in", "twin"))
	for _, c := range []struct {
		target  string
		options Options
		want    error
	}{
		{"in", Options{}, ErrExists},
		{"twin", Options{Source: source, Overwrite: true}, ErrIsInput},
		{".", Options{Overwrite: true}, errIsDir},
		{filepath.Join("absent", "out"), Options{}, fs.ErrNotExist},
	} {
		if _, err := Create(c.target, c.options); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", c.target, err, c.want)
		}
	}
	expect(t, files{"in": "text", "twin": "text"})
}

func TestAnOutputIsPrivateUntilItTakesItsSourcesModeAndTime(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs modes")
	}
	withEachDraft(t, func(t *testing.T) {
		put(t, "in", "text")
		then := time.Unix(1e9, 0)
		check(t, errors.Join(os.Chmod("in", 0o640), os.Chtimes("in", then, then)))
		source, err := os.Stat("in")
		check(t, err)
		f := start(t, "out", "text", Options{Source: source})
		during, err := f.Stat()
		check(t, errors.Join(err, f.Commit()))
		after, err := os.Stat("out")
		check(t, err)
		if during.Mode() != 0o600 || after.Mode() != 0o640 || !after.ModTime().Equal(then) {
			t.Errorf("got %v, and then %v at %v", during.Mode(), after.Mode(), after.ModTime())
		}
	})
}

func TestOnlyADescriptorsOwnPathIsAStream(t *testing.T) {
	if _, err := os.Stat("/proc/self/fd"); err != nil {
		t.Skip("needs /proc")
	}
	t.Chdir(t.TempDir())
	put(t, "old", "old")
	descriptorOf := func(name string) string {
		f, err := os.Open(name)
		check(t, err)
		t.Cleanup(func() { check(t, f.Close()) })
		return strconv.Itoa(int(f.Fd()))
	}
	for _, path := range []string{"/proc/self/cwd/old", "/proc/self/fd/" + descriptorOf(".") + "/old", "/proc/self/fd/../cwd/old"} {
		if _, err := Create(path, Options{}); !errors.Is(err, ErrExists) {
			t.Errorf("%s: got %v", path, err)
		}
	}
	for _, directory := range []string{"/proc/self/fd/", "/proc//self/./fd/", "/proc/" + strconv.Itoa(os.Getpid()) + "/fd/"} {
		f := start(t, directory+descriptorOf("old"), "+", Options{})
		check(t, f.Commit())
		if f.Lasting() {
			t.Errorf("%s was taken for a file", directory)
		}
	}
	expect(t, files{"old": "old+++"})
}
