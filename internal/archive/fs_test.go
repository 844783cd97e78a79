package archive

import (
	"archive/tar"
	"errors"
	"io/fs"
	"testing"
	"testing/fstest"
)

func TestTheTreeIsAFileSystem(t *testing.T) {
	members := append(awkward(), regular("implied/by/this", "x"), regular("../outside", "x"))
	members[4].Name = "top/long/name" // The test of a file system takes time for every level.
	tree := treeOf(t, tarOf(t, tar.FormatPAX, members...))
	check(t, fstest.TestFS(tree, "top/plain", "top/dotted", "top/new\nline", "rooted", "top/soft", "implied/by/this"))
	if info, err := tree.Lstat("implied"); err != nil || !info.ModTime().IsZero() {
		t.Errorf("a directory without an entry: got %v, %v", info, err)
	}
}

func TestNamesResolveAsInTheUnpackedTree(t *testing.T) {
	tree := treeOf(t, tarOf(t, tar.FormatGNU, append(awkward(),
		regular("caf\xe9", "latin"),
		link(tar.TypeSymlink, "loop", "loop"),
		link(tar.TypeSymlink, "up", "../rooted"),
		link(tar.TypeSymlink, "absolute", "/rooted"),
		link(tar.TypeSymlink, "winding", "shortcut/../empty"),
		link(tar.TypeLink, "early", "late"),
		regular("late", "late"),
		link(tar.TypeLink, "late", "late"),
	)...))
	for name, want := range map[string]string{
		"top/plain": "second version\n", "top/old": "first version\n", "top/hard": "second version\n",
		"top/soft": "rooted\n", "caf\xe9": "latin", "winding": "", "late": "late",
	} {
		if got, err := fs.ReadFile(tree, name); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v", name, got, err)
		}
	}
	for name, want := range map[string]error{
		"missing": fs.ErrNotExist, "top/pla": fs.ErrNotExist, "rooted/below": fs.ErrNotExist, "up": fs.ErrNotExist,
		"absolute": fs.ErrNotExist, "early": fs.ErrNotExist, "loop": errTooManyLinks, "top": errIsDirectory, "/rooted": fs.ErrInvalid,
	} {
		if _, err := fs.ReadFile(tree, name); !errors.Is(err, want) {
			t.Errorf("%q: got %v", name, err)
		}
	}
}
