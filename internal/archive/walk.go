package archive

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// A Tree says which files go into a tar file.
type Tree struct {
	Paths []string
	// Directory, unless it is empty, is where the relative Paths start.
	Directory string
	// Skip leaves out a file, or a directory and all that it holds. It gets the name
	// in the tar file, and the path as it follows from one of Paths. Both have slashes.
	Skip func(name, typed string, info fs.FileInfo) bool
	// Failed hears of each file that could not be stored whole. The others still are.
	Failed func(path string, err error)
	// Shadows hears of a file that gets the same name as an earlier one. Both are stored.
	Shadows func(path, earlier string)
}

const separator = string(filepath.Separator)

// OnDisk returns where a path of the tree is. Here, as in all of the
// walk, filepath.Join will not do: cleaning changes the meaning of ".." after a link.
func (t Tree) OnDisk(typed string) string {
	if t.Directory == "" || typed == "" || filepath.IsAbs(typed) {
		return typed
	}
	return strings.TrimSuffix(t.Directory, separator) + separator + typed
}

func (t Tree) skips(typed, name string, info fs.FileInfo) bool {
	return info.Mode()&fs.ModeSocket != 0 || t.Skip(name, strings.TrimRight(filepath.ToSlash(typed), "/"), info)
}

// Probe returns the reason why nothing of one of Paths could be stored, if there is one.
func (t Tree) Probe(typed string) error {
	path := t.OnDisk(typed)
	info, err := os.Lstat(path)
	if err != nil || t.skips(typed, storedName(typed), info) || !info.IsDir() && !info.Mode().IsRegular() {
		return err
	}
	if info.IsDir() {
		path += separator + "." // A directory may allow listing, and yet not entering.
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	if info.IsDir() {
		_, err = file.ReadDir(1)
	} else {
		_, err = file.Read(make([]byte, 1))
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// A visitor takes a file's path on the disk, and its name in the tar file.
type visitor func(path, name string, info fs.FileInfo) error

type walker struct {
	Tree
	visit visitor
	// contested has the names of those Paths that another may lead to as well. Only
	// there and beneath can a name come twice, and so only there does holders keep who had it last.
	contested map[string]bool
	holders   map[string]string
}

func (t Tree) walk(visit visitor) error {
	w := walker{Tree: t, visit: visit, contested: contestedNames(t.Paths), holders: map[string]string{}}
	paths := slices.Clone(t.Paths)
	// A slash sorts before all else, so that a directory's files follow it directly.
	key := func(typed string) string { return strings.ReplaceAll(storedName(typed), "/", "\x00") }
	slices.SortStableFunc(paths, func(a, b string) int { return strings.Compare(key(a), key(b)) })
	for _, typed := range slices.Compact(paths) {
		if err := w.descend(typed, storedName(typed), false); err != nil {
			return err
		}
	}
	return nil
}

// storedName drops what would lead out of the directory that the file is extracted to, as GNU tar does.
func storedName(path string) string {
	name := "/" + filepath.ToSlash(path[len(filepath.VolumeName(path)):]) + "/"
	if i := strings.LastIndex(name, "/../"); i >= 0 {
		name = name[i+len("/.."):]
	}
	return cmp.Or(strings.Trim(name, "/"), ".")
}

func contestedNames(paths []string) map[string]bool {
	counts := map[string]int{}
	for _, typed := range paths {
		counts[Clean(storedName(typed))]++
	}
	contested := map[string]bool{}
	for name := range counts {
		reaching := 0
		for above := range Lineage(name) {
			reaching += counts[above]
		}
		contested[name] = reaching > 1
	}
	return contested
}

func (w *walker) descend(typed, name string, contested bool) error {
	onDisk := w.OnDisk(typed)
	info, err := os.Lstat(onDisk)
	if err != nil {
		w.Failed(onDisk, err)
		return nil
	}
	contested = contested || w.contested[path.Clean(name)]
	if w.skips(typed, name, info) || contested && w.repeats(onDisk, path.Clean(name), info) {
		return nil
	}
	if err := w.visit(onDisk, name, info); err != nil || !info.IsDir() {
		return err
	}
	children, err := os.ReadDir(onDisk)
	if err != nil {
		w.Failed(onDisk, err)
	}
	prefix := strings.TrimSuffix(typed, separator) + separator
	for _, child := range children {
		if err := w.descend(prefix+child.Name(), name+"/"+child.Name(), contested); err != nil {
			return err
		}
	}
	return nil
}

// repeats reports whether this very file has been stored under the name, as when a list names both
// a directory and its files. Otherwise the file takes the name. Two directories merely share it.
func (w *walker) repeats(onDisk, name string, info fs.FileInfo) bool {
	if earlier, taken := w.holders[name]; taken {
		other, err := os.Lstat(earlier)
		if err == nil && os.SameFile(other, info) {
			return true
		}
		if err != nil || !other.IsDir() || !info.IsDir() {
			w.Shadows(onDisk, earlier)
		}
	}
	w.holders[name] = onDisk
	return false
}
