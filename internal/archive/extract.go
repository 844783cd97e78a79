package archive

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

var (
	errClimbs     = errors.New(`has ".." in its name, and is not extracted`)
	errNotHeld    = notHeldError{}
	errUnrestored = errors.New("is a kind of file that is not extracted")
)

type notHeldError struct{}

func (notHeldError) Error() string { return "not found in the archive" }
func (notHeldError) Unwrap() error { return fs.ErrNotExist }

// An Extraction says what to extract.
type Extraction struct {
	// Names, unless it is empty, picks files, and directories with all that they hold.
	Names     []string
	Overwrite bool
	// Allow sees the total size of the content before each file is written, and may end the work.
	Allow func(total int64) error
	// Done hears how each entry fared, and may end the work.
	Done func(name string, err error) error
}

// An extractor reaches the disk only through an os.Root, which follows no link out of its directory.
type extractor struct {
	Extraction
	tree *FS
	root *os.Root
	// parent is the directory that was used last, which spares each file the walk from the root.
	parent     *os.Root
	parentPath string

	// wanted says of each of the Names whether an entry has matched it.
	wanted map[string]bool
	// owned has the directories whose mode and time may be set, with their entries if they have any.
	owned map[string]*Entry
	// moved has the origins of hard links that are not at their own path, by
	// their Start: where they are, or "" if they could not be written.
	moved map[int64]string
	total int64
}

// Extract writes files into a directory, which it makes if need be.
func (f *FS) Extract(directory string, how Extraction) error {
	x := &extractor{Extraction: how, tree: f, wanted: map[string]bool{}, owned: map[string]*Entry{}, moved: map[int64]string{}}
	for _, name := range how.Names {
		x.wanted[Clean(name)] = false
	}
	if _, err := os.Stat(directory); errors.Is(err, fs.ErrNotExist) {
		if err := os.MkdirAll(directory, 0o777); err != nil {
			return err
		}
		x.owned["."] = nil
	}
	var err error
	if x.root, err = os.OpenRoot(directory); err != nil {
		return err
	}
	defer x.root.Close() //nolint:errcheck // Nothing is written through it.
	defer x.leaveParent()
	err = x.restoreAll()
	return cmp.Or(err, x.finishDirectories())
}

func (x *extractor) restoreAll() error {
	for e, err := range x.tree.Table.All() {
		if err != nil {
			return err
		}
		if !x.picks(e) || x.tree.Table.Replaced(e) {
			continue
		}
		origin, err := x.tree.Table.Origin(e)
		if err == nil {
			x.total += origin.Size
			if err := x.Allow(x.total); err != nil {
				return err
			}
			err = x.restore(e, origin)
		}
		if err != nil {
			x.moved[e.Start] = ""
		}
		if err := x.Done(e.Name, err); err != nil {
			return err
		}
	}
	for _, name := range x.Names {
		if !x.wanted[Clean(name)] {
			if err := x.Done(name, errNotHeld); err != nil {
				return err
			}
		}
	}
	return nil
}

// picks also notes which of the Names the entry matches.
func (x *extractor) picks(e *Entry) bool {
	picked := len(x.wanted) == 0
	for p := e.Path; len(x.wanted) > 0; p = path.Dir(p) {
		if _, ok := x.wanted[p]; ok {
			x.wanted[p] = true
			picked = true
		}
		if p == "." {
			break
		}
	}
	return picked
}

func (x *extractor) restore(e, origin *Entry) error {
	if slices.Contains(strings.Split(e.Name, "/"), "..") {
		return errClimbs
	}
	if e.Kind == Directory {
		return x.restoreDirectory(e)
	}
	parent, err := x.enter(path.Dir(e.Path))
	if err != nil {
		return err
	}
	create := func(name string) error { return createEntry(parent, name, x.tree.Text, origin) }
	twin := x.placeOf(e, origin)
	if twin != "" {
		create = func(name string) error { return x.root.Link(twin, path.Join(x.parentPath, name)) }
	}
	name := path.Base(e.Path)
	err = create(name)
	if errors.Is(err, fs.ErrExist) && x.Overwrite {
		err = replace(parent, name, create)
	}
	if err == nil && twin == "" && e != origin {
		x.moved[origin.Start] = e.Path
	}
	return err
}

// placeOf returns where this run has written the file that a hard link names, or "" if it has not.
// A file that was there before is never linked to, since it may hold anything.
func (x *extractor) placeOf(e, origin *Entry) string {
	if e == origin {
		return ""
	}
	if place, ok := x.moved[origin.Start]; ok {
		return place
	}
	if x.picks(origin) && !x.tree.Table.Replaced(origin) {
		return origin.Path
	}
	return ""
}

func (x *extractor) restoreDirectory(e *Entry) error {
	if _, owned := x.owned[e.Path]; owned {
		x.owned[e.Path] = e
		return nil
	}
	if e.Path == "." {
		return nil
	}
	parent, err := x.enter(path.Dir(e.Path))
	if err != nil {
		return err
	}
	name := path.Base(e.Path)
	existing, err := parent.Lstat(name)
	switch {
	case err != nil:
		err = parent.Mkdir(name, 0o700)
	case !x.Overwrite && existing.IsDir():
		return nil
	case !x.Overwrite:
		return fs.ErrExist
	case existing.IsDir():
		// An earlier extraction may have left it closed to writing.
		_ = parent.Chmod(name, existing.Mode()|0o700)
	default:
		if err = parent.Remove(name); err == nil {
			err = parent.Mkdir(name, 0o700)
		}
	}
	if err == nil {
		x.owned[e.Path] = e
	}
	return err
}

// enter opens a directory, and first makes it and those above it if they are missing.
func (x *extractor) enter(directory string) (*os.Root, error) {
	if x.parent != nil && x.parentPath == directory {
		return x.parent, nil
	}
	opened, err := x.root.OpenRoot(filepath.FromSlash(directory))
	if errors.Is(err, fs.ErrNotExist) && directory != "." {
		var above *os.Root
		if above, err = x.enter(path.Dir(directory)); err != nil {
			return nil, err
		}
		if err = above.Mkdir(path.Base(directory), 0o777); err != nil {
			return nil, err
		}
		x.owned[directory] = nil
		opened, err = above.OpenRoot(path.Base(directory))
	}
	if err != nil {
		return nil, err
	}
	x.leaveParent()
	x.parent = opened
	x.parentPath = directory
	return opened, nil
}

func (x *extractor) leaveParent() {
	if x.parent != nil {
		_ = x.parent.Close() // Nothing is written through it.
	}
}

// finishDirectories comes last and goes from the deepest up, since filling a
// directory changes its time, and its mode may forbid entering it.
func (x *extractor) finishDirectories() error {
	paths := slices.Sorted(maps.Keys(x.owned))
	if top := slices.Index(paths, "."); top > 0 {
		paths[0], paths[top] = paths[top], paths[0]
		slices.Sort(paths[1:])
	}
	for _, p := range slices.Backward(paths) {
		e := x.owned[p]
		if e == nil {
			continue
		}
		err := cmp.Or(x.root.Chtimes(p, time.Time{}, e.ModTime()), x.root.Chmod(p, e.Mode()&^fs.ModeDir))
		if err == nil {
			continue
		}
		if err := x.Done(e.Name, err); err != nil {
			return err
		}
	}
	return nil
}
