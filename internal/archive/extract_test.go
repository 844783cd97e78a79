//go:build unix

package archive

import (
	"archive/tar"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// extract returns the failures by name.
func extract(t *testing.T, text []byte, directory string, how Extraction) map[string]error {
	t.Helper()
	failures := map[string]error{}
	how.Allow = func(int64) error { return nil }
	how.Done = func(name string, err error) error {
		if err != nil {
			failures[name] = err
		}
		return nil
	}
	check(t, treeOf(t, text).Extract(t.Context(), directory, how))
	return failures
}

// snapshot describes each file of a tree in a line.
func snapshot(t *testing.T, tree fs.FS) (lines []string) {
	t.Helper()
	check(t, fs.WalkDir(tree, ".", func(name string, d fs.DirEntry, err error) error {
		check(t, err)
		info, err := d.Info()
		check(t, err)
		switch {
		case info.Mode().IsRegular():
			content, err := fs.ReadFile(tree, name)
			check(t, err)
			lines = append(lines, fmt.Sprintf("%s %v %d %q", name, info.Mode(), info.ModTime().Unix(), content))
		case !info.IsDir():
			target, err := fs.ReadLink(tree, name)
			check(t, err)
			lines = append(lines, name+" -> "+target)
		}
		return nil
	}))
	return lines
}

func sameFile(t *testing.T, directory, a, b string) bool {
	t.Helper()
	first, err := os.Stat(filepath.Join(directory, a))
	check(t, err)
	second, err := os.Stat(filepath.Join(directory, b))
	check(t, err)
	return os.SameFile(first, second)
}

func TestExtractionRestoresTheTree(t *testing.T) {
	text := tarOf(t, tar.FormatGNU, append(awkward(), regular("closed/file", "x"), folder("closed", 0o500))...)
	directory := filepath.Join(t.TempDir(), "new")
	t.Cleanup(func() { _ = os.Chmod(filepath.Join(directory, "closed"), 0o700) })
	for _, how := range []Extraction{{}, {Overwrite: true}} {
		if failures := extract(t, text, directory, how); len(failures) > 0 {
			t.Fatal(failures)
		}
		if got, want := snapshot(t, os.DirFS(directory)), snapshot(t, treeOf(t, text)); !slices.Equal(got, want) {
			t.Fatalf("got %q\nwant %q", got, want)
		}
		info, err := os.Stat(filepath.Join(directory, "closed"))
		if err != nil || info.Mode().Perm() != 0o500 || !info.ModTime().Equal(epoch) || !sameFile(t, directory, "top/hard", "top/plain") {
			t.Errorf("a directory or a hard link is wrong: %v, %v", info, err)
		}
	}
}

func TestCreationAndExtractionAreInverse(t *testing.T) {
	source := t.TempDir()
	extract(t, tarOf(t, tar.FormatGNU, awkward()...), source, Extraction{})
	t.Chdir(source)
	var text bytes.Buffer
	var failed []string
	tree := Tree{
		Paths:  []string{"top/", "missing", "shortcut", "rooted"},
		Skip:   func(name, _ string, _ fs.FileInfo) bool { return name == "top/long" },
		Failed: func(path string, _ error) { failed = append(failed, path) },
	}
	_, err := tree.WriteTar(&text)
	check(t, err)
	entries, err := entriesOf(treeOf(t, text.Bytes()).Table)
	check(t, err)
	var names []string
	for _, e := range entries {
		names = append(names, e.Name)
	}
	want := "rooted shortcut top/ top/dotted top/empty top/hard top/new\nline top/old top/plain top/soft"
	if got := strings.Join(names, " "); got != want || !slices.Equal(failed, []string{"missing"}) {
		t.Errorf("stored %q, and failed on %q", got, failed)
	}
	check(t, os.RemoveAll("top/long"))
	copied := t.TempDir()
	extract(t, text.Bytes(), copied, Extraction{})
	if !slices.Equal(snapshot(t, os.DirFS(copied)), snapshot(t, os.DirFS(source))) || !sameFile(t, copied, "top/hard", "top/plain") {
		t.Errorf("the copy differs: %q", snapshot(t, os.DirFS(copied)))
	}
}

func TestStoredNamesStayInside(t *testing.T) {
	for path, want := range map[string]string{"/a/b/": "a/b", "../../a": "a", "a/../b": "b", "..": ".", "./a": "./a", "/": ".", "a..b": "a..b"} {
		if got := storedName(path); got != want {
			t.Errorf("%q: got %q", path, got)
		}
	}
}

func TestNothingIsWrittenOutside(t *testing.T) {
	for _, how := range []Extraction{{}, {Overwrite: true}} {
		outside := t.TempDir()
		inside := filepath.Join(outside, "inside")
		victim := filepath.Join(outside, "victim")
		check(t, os.Mkdir(inside, 0o755))
		check(t, os.WriteFile(victim, []byte("safe"), 0o600))
		check(t, os.Symlink(victim, filepath.Join(inside, "planted")))
		check(t, os.Symlink(outside, filepath.Join(inside, "door")))
		check(t, os.Link(victim, filepath.Join(inside, "twin")))
		before, err := os.Stat(outside)
		check(t, err)

		failures := extract(t, tarOf(t, tar.FormatGNU,
			regular("../victim", "bad"), regular("a/../../new", "bad"), regular(victim, "bad"), folder("..", 0o777),
			link(tar.TypeSymlink, "up", ".."), regular("up/victim", "bad"), folder("up/made", 0o777),
			link(tar.TypeSymlink, "absolute", outside), regular("absolute/new", "bad"),
			link(tar.TypeLink, "hard", "../victim"), link(tar.TypeLink, "through", "up/victim"),
			regular("planted", "bad"), regular("twin", "bad"), folder("door", 0o777), regular("door/victim", "bad"),
			link(tar.TypeSymlink, ".", outside), regular("last", "bad"),
		), inside, how)

		content, err := os.ReadFile(victim)
		check(t, err)
		list, err := os.ReadDir(outside)
		check(t, err)
		after, err := os.Stat(outside)
		check(t, err)
		if string(content) != "safe" || len(list) != 2 || after.Mode() != before.Mode() || !after.ModTime().Equal(before.ModTime()) {
			t.Errorf("the outside holds %q and %v", content, list)
		}
		if sameFile(t, outside, "victim", "inside/hard") || sameFile(t, outside, "victim", "inside/through") {
			t.Error("a hard link leads outside")
		}
		for _, name := range []string{"../victim", "a/../../new", "../", "up/victim", "up/made/", "absolute/new", "."} {
			if failures[name] == nil {
				t.Errorf("%s is not refused", name)
			}
		}
	}
}

func TestNothingIsOverwrittenUnasked(t *testing.T) {
	directory := t.TempDir()
	check(t, os.Mkdir(filepath.Join(directory, "d"), 0o700))
	check(t, os.WriteFile(filepath.Join(directory, "d", "a"), []byte("mine"), 0o600))
	setuid := regular("d/b", "b")
	setuid.Mode = 0o6755
	text := tarOf(t, tar.FormatGNU, folder("d", 0o777), regular("d/a", "theirs"), link(tar.TypeLink, "d/link", "d/a"), setuid)
	if failures := extract(t, text, directory, Extraction{}); len(failures) != 1 || !errors.Is(failures["d/a"], fs.ErrExist) {
		t.Errorf("got %v", failures)
	}
	got := strings.Join(snapshot(t, os.DirFS(directory)), "\n")
	info, err := os.Stat(filepath.Join(directory, "d"))
	if err != nil || info.Mode().Perm() != 0o700 || !strings.Contains(got, "mine") || !strings.Contains(got, "theirs") || !strings.Contains(got, "d/b -rwxr-xr-x") {
		t.Errorf("got %s in %v, %v", got, info.Mode(), err)
	}
}

func TestNamesPickFilesAndDirectories(t *testing.T) {
	directory := t.TempDir()
	text := tarOf(t, tar.FormatGNU, regular("a", "a"), link(tar.TypeLink, "d/x", "a"), link(tar.TypeLink, "d/y", "a"), regular("dd", ""), regular("e", ""))
	failures := extract(t, text, directory, Extraction{Names: []string{"./d/", "e", "f"}})
	if !slices.Equal(slices.Collect(maps.Keys(failures)), []string{"f"}) {
		t.Errorf("got %v", failures)
	}
	if got := snapshot(t, os.DirFS(directory)); len(got) != 3 || !strings.HasSuffix(got[0], `"a"`) || !sameFile(t, directory, "d/x", "d/y") {
		t.Errorf("got %q", got)
	}
}

func TestAStoppedExtractionLeavesNoPartialFile(t *testing.T) {
	directory := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := treeOf(t, tarOf(t, tar.FormatGNU, regular("a", "a"), regular("b", "b"))).Extract(ctx, directory, Extraction{
		Allow: func(int64) error { return nil },
		Done: func(string, error) error {
			cancel()
			return nil
		},
	})
	if got := snapshot(t, os.DirFS(directory)); !errors.Is(err, context.Canceled) || len(got) != 1 {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestTooDeepANameIsRefused(t *testing.T) {
	name := strings.Repeat("a/", maxDepth) + "b"
	text := tarOf(t, tar.FormatGNU, regular(name, ""))
	_, err := treeOf(t, text).Open(name)
	if failures := extract(t, text, t.TempDir(), Extraction{}); !errors.Is(err, errTooDeep) || !errors.Is(failures[name], errTooDeep) {
		t.Error("the name is not refused as too deep")
	}
}
