//go:build linux

package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

// awkwardTree makes the directory "tree", with a file of each kind that needs care.
func awkwardTree(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	tree := filepath.Join(dir, "tree")
	write(t, filepath.Join(tree, "a"), "book.txt", append(testkit.Prose(1, 50_000), "\na needle\nafter\n"...))
	write(t, filepath.Join(tree, strings.Repeat("long", 40), strings.Repeat("name", 40)), "deep.c", []byte("needle at the start\nno end"))
	for name, content := range map[string]string{
		"a.c": "one\nNeedle\n\nthree\nneedle\n", "empty": "", "binary": "\x00needle\n", "new\nline": "needle\n",
		"caf\xe9": "a needle\n", "back\\slash é\x1b": "hay\n", "needle": strings.Repeat("x", 505) + " needle",
	} {
		write(t, tree, name, []byte(content))
	}
	check(t, os.Link(filepath.Join(tree, "a.c"), filepath.Join(tree, "hard.c")))
	check(t, os.Symlink("a.c", filepath.Join(tree, "soft")))
	check(t, os.Chmod(filepath.Join(tree, "a.c"), 0o751))
	sparse, err := os.Create(filepath.Join(tree, "holes"))
	check(t, err)
	for piece := range int64(6) {
		_, err = sparse.WriteAt([]byte("\nneedle\n"), piece<<16)
		check(t, err)
	}
	check(t, sparse.Truncate(500_000))
	check(t, sparse.Close())
	return dir
}

func succeed(t *testing.T, dir string, args ...string) []byte {
	t.Helper()
	r := run(t, dir, args...)
	if r.status != 0 {
		t.Fatalf("%q: status %d: %s%s", args, r.status, r.stdout, r.stderr)
	}
	return r.stdout
}

func TestArchivesAgreeWithGNUTar(t *testing.T) {
	needTool(t, "tar", "GNU tar")
	dir := awkwardTree(t)
	for i, format := range [][]string{nil, {"--format=gnu"}, {"--format=pax"}, {"--format=pax", "--sparse-version=0.0"}} {
		name := string(rune('a' + i))
		succeed(t, dir, slices.Concat([]string{"tar", "-Scf", "t.tar", "--sort=name"}, format, []string{"tree"})...)
		if format == nil {
			succeed(t, dir, "mdz", "archive", "create", name+".mdz", "tree")
		} else {
			succeed(t, dir, "tar", "-rf", "t.tar", format[0], "tree/empty")
			succeed(t, dir, "mdz", "archive", "create", name+".mdz", "--from", "t.tar")
			succeed(t, dir, "sh", "-c", "mdz -dc "+name+".mdz | cmp - t.tar")
		}
		testkit.Same(t, "list", succeed(t, dir, "mdz", "archive", "list", name+".mdz"), succeed(t, dir, "tar", "-tf", "t.tar"))
		succeed(t, dir, "tar", "-I", "mdz", "-df", name+".mdz")

		succeed(t, dir, "mdz", "archive", "extract", name+".mdz", "-C", name)
		succeed(t, dir, "tar", "-I", "mdz", "-df", name+".mdz", "-C", name)
		got := succeed(t, dir, "mdz", "archive", "cat", name+".mdz", "tree/holes", "./tree/soft", "tree/hard.c", "tree/caf\xe9")
		testkit.Same(t, "cat", got, succeed(t, dir, "cat", "tree/holes", "tree/soft", "tree/hard.c", "tree/caf\xe9"))
	}
}

func TestGrepInAnArchiveAgreesWithGrepInTheTree(t *testing.T) {
	needTool(t, "tar", "GNU tar")
	needTool(t, "grep", "GNU grep")
	dir := awkwardTree(t)
	succeed(t, dir, "tar", "-Scf", "t.tar", "--sort=name", "tree")
	succeed(t, dir, "mdz", "archive", "create", "t.mdz", "--from", "t.tar")
	succeed(t, dir, "mdz", "compress", "t.tar")
	// GNU grep takes the files of a directory in no particular order.
	sorted := func(out []byte) []byte { return bytes.Join(slices.SortedFunc(bytes.Lines(out), bytes.Compare), nil) }
	for _, flags := range []string{
		"-n needle", "-inbw -C1 needle", "-c needle", "-lx needle", "-L needle", "-m1 -ao ne+dle", "-vc e", "-n ^[^a-z]*$ -I",
		"--include=*.c needle", "--exclude-dir=a --exclude=*.c -hl needle", "-q needle", "absent",
	} {
		args := strings.Fields(flags)
		want := run(t, dir, slices.Concat([]string{"grep", "-rE"}, args, []string{"tree"})...)
		for _, input := range [][]string{{"t.mdz"}, {"--tar", "t.tar.mdz"}, {"--tar", "t.tar"}} {
			got := run(t, dir, slices.Concat([]string{"mdz", "grep"}, args, input)...)
			testkit.Same(t, flags, sorted(got.stdout), sorted(want.stdout))
			if got.status != want.status || bytes.Count(got.stderr, []byte("\n")) != bytes.Count(want.stderr, []byte("\n")) {
				t.Errorf("%s %s: got %d and %q, want %d and %q", flags, input, got.status, got.stderr, want.status, want.stderr)
			}
		}
	}
}
