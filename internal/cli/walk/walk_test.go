package walk

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

func TestNamesBecomeFilesInOrder(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{"d/b.c", "d/a.h", "d/e/c.c", "top.c"} {
		testkit.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
		testkit.Check(t, os.WriteFile(path, nil, 0o600))
	}
	testkit.Check(t, os.Symlink("..", "d/e/up"))
	filtered := Options{Directories: Recurse}
	testkit.Check(t, filtered.Exclude("*.h"))
	testkit.Check(t, filtered.ExcludeDirectory("e/"))
	for _, c := range []struct {
		options     Options
		names, want string
	}{
		{Options{Directories: Read}, "", "-"},
		{Options{Directories: Read}, "top.c d", "top.c d(is a directory)"},
		{Options{Directories: Skip}, "d top.c", "top.c"},
		{Options{Directories: Recurse}, "", "d/a.h d/b.c d/e/c.c top.c"},
		{Options{Directories: Recurse, FollowLinks: true}, "d/", "d/a.h d/b.c d/e/c.c d/e/up(recursive directory loop)"},
		{filtered, "d", "d/b.c"},
	} {
		var got []string
		for f := range c.options.Files(strings.Fields(c.names)) {
			if f.Err != nil {
				f.Path += "(" + f.Err.Error() + ")"
			}
			got = append(got, f.Path)
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%q with %s: got %q, want %s", c.names, c.options.Directories, got, c.want)
		}
	}
}

func TestTheLastGlobThatMatchesDecides(t *testing.T) {
	var f Filter
	testkit.Check(t, f.Include("*.[ch]"))
	testkit.Check(t, f.Exclude("[![:digit:]]?.h"))
	testkit.Check(t, f.ExcludeDirectory("out"))
	for path, want := range map[string]Verdict{"a.c": Included, "s/1a.h": Included, "s/ab.h": Excluded, "a.go": NotIncluded, "out/a.c": Excluded} {
		if got := f.JudgePath(path); got != want {
			t.Errorf("%s: got %d, want %d", path, got, want)
		}
	}
	if f.Include("[z-a]") == nil {
		t.Error("a range that runs backwards is accepted")
	}
}
