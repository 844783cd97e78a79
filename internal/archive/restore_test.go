//go:build unix

package archive

import (
	"archive/tar"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mdz/mdz/internal/testkit"
)

func lstat(t *testing.T, directory, name string) (fs.FileInfo, *syscall.Stat_t) {
	t.Helper()
	info, err := os.Lstat(filepath.Join(directory, name))
	check(t, err)
	return info, info.Sys().(*syscall.Stat_t)
}

// contents gives each regular file as its name, "=" and its text.
func contents(t *testing.T, directory string) string {
	t.Helper()
	var files []string
	for _, line := range snapshot(t, os.DirFS(directory)) {
		fields := strings.Fields(line)
		files = append(files, fields[0]+"="+strings.Trim(fields[len(fields)-1], `"`))
	}
	return strings.Join(files, " ")
}

func TestZerosBecomeHolesWhateverTheSizesOfTheWrites(t *testing.T) {
	directory := t.TempDir()
	random := testkit.Random(1)
	content := make([]byte, 1<<20)
	for range 8 {
		copy(content[random.IntN(len(content)/2):], strings.Repeat("data", random.IntN(2000)))
	}
	file, err := os.Create(filepath.Join(directory, "image"))
	check(t, err)
	w := &fileWriter{ctx: t.Context(), file: file}
	for rest := content; len(rest) > 0; {
		n, err := w.Write(rest[:min(len(rest), 1+random.IntN(5*pageBytes))])
		check(t, err)
		rest = rest[n:]
	}
	check(t, errors.Join(w.finish(), file.Close()))
	got, err := os.ReadFile(file.Name())
	check(t, err)
	testkit.Same(t, "the file", got, content)

	check(t, os.WriteFile(filepath.Join(directory, "probe"), nil, 0o600))
	check(t, os.Truncate(filepath.Join(directory, "probe"), int64(len(content))))
	if _, probe := lstat(t, directory, "probe"); probe.Blocks > 0 {
		t.Skip("the file system keeps no holes")
	}
	extract(t, tarOf(t, tar.FormatGNU, regular("extracted", string(content))), directory, Extraction{})
	if info, stat := lstat(t, directory, "extracted"); info.Size() != int64(len(content)) || stat.Blocks*512 > info.Size()*3/4 {
		t.Errorf("%d bytes take %d blocks", info.Size(), stat.Blocks)
	}
}

func TestATimeBeyondTheReachOfNanosecondsComesBack(t *testing.T) {
	if strconv.IntSize < 64 {
		t.Skip("needs 64-bit times")
	}
	then := time.Date(2300, 1, 2, 3, 4, 5, 0, time.UTC)
	members := []member{folder("d", 0o755), folder("d/e", 0o755), regular("d/file", "x"), link(tar.TypeSymlink, "d/link", "file")}
	for i := range members {
		members[i].ModTime = then
	}
	directory := t.TempDir()
	extract(t, tarOf(t, tar.FormatGNU, members...), directory, Extraction{})
	for _, m := range members {
		info, _ := lstat(t, directory, m.Name)
		if info.ModTime().Unix() == 1<<31-1 {
			t.Skip("the file system's times end in 2038")
		}
		if !info.ModTime().Equal(then) {
			t.Errorf("%s is dated %v", m.Name, info.ModTime())
		}
	}
}

func TestALabelIsPassedOverButAPartOfAFileIsNot(t *testing.T) {
	directory := t.TempDir()
	text := tarOf(t, tar.FormatGNU, link(volumeLabel, "backup/../monday", ""), link(continuation, "rest", ""), regular("a", "a"))
	failures := extract(t, text, directory, Extraction{})
	if got := contents(t, directory); got != "a=a" || len(failures) != 1 || !errors.Is(failures["rest"], errUnrestored) {
		t.Errorf("got %q, %v", got, failures)
	}
}

func TestAFileReplacesOnlyAnEmptyDirectory(t *testing.T) {
	directory := t.TempDir()
	extract(t, tarOf(t, tar.FormatGNU, folder("empty", 0o755), regular("full/kept", "old")), directory, Extraction{})
	text := tarOf(t, tar.FormatGNU, regular("empty", "new"), regular("full", "new"))
	if failures := extract(t, text, directory, Extraction{}); len(failures) != 2 {
		t.Errorf("unasked: got %v", failures)
	}
	failures := extract(t, text, directory, Extraction{Overwrite: true})
	if got := contents(t, directory); got != "empty=new full/kept=old" || len(failures) != 1 || !errors.Is(failures["full"], errNotEmpty) {
		t.Errorf("got %q, %v", got, failures)
	}
}

func TestStrippingKeepsHardLinksWithTheirContent(t *testing.T) {
	text := tarOf(t, tar.FormatGNU,
		regular("short", "s"), folder("a", 0o755), regular("a/x", "first"), regular("b//x", "second"), regular("./c/y", "dotted"),
		link(tar.TypeLink, "a/to-first", "a/x"), link(tar.TypeLink, "a/to-second", "b/x"), link(tar.TypeLink, "a/to-short", "short"))
	for overwrite, x := range map[bool]string{false: "first", true: "second"} {
		directory := t.TempDir()
		failures := extract(t, text, directory, Extraction{StripComponents: 1, Overwrite: overwrite})
		want := "c/y=dotted to-first=first to-second=second to-short=s x=" + x
		if got := contents(t, directory); got != want || !sameFile(t, directory, "x", "to-"+x) || (len(failures) == 0) != overwrite {
			t.Errorf("got %q, %v", got, failures)
		}
	}
}

func TestOwnersComeBackOrAreReported(t *testing.T) {
	members := []member{folder("d", 0o2755), regular("d/file", "x"), link(tar.TypeSymlink, "d/link", "named"), regular("d/named", "x")}
	for i := range members {
		members[i].Uid, members[i].Gid, members[i].Uname = 54321, 54322, "no such user"
	}
	members[1].Mode = 0o4755
	members[3].Uname = "root"
	directory := t.TempDir()
	failures := extract(t, tarOf(t, tar.FormatGNU, members...), directory, Extraction{SameOwner: true})
	file, _ := lstat(t, directory, "d/file")
	if isRoot := os.Geteuid() == 0; (file.Mode()&fs.ModeSetuid != 0) != isRoot || file.Size() != 1 {
		t.Errorf("got %v", file.Mode())
	} else if !isRoot {
		if len(failures) != len(members) {
			t.Errorf("got %v", failures)
		}
		return
	}
	var owners []uint32
	for _, m := range members {
		_, stat := lstat(t, directory, m.Name)
		owners = append(owners, stat.Uid, stat.Gid)
	}
	if want := []uint32{54321, 54322, 54321, 54322, 54321, 54322, 0, 54322}; !slices.Equal(owners, want) || len(failures) > 0 {
		t.Errorf("got %v, %v", owners, failures)
	}
}
