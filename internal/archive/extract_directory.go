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
)

func (x *extractor) restoreDirectory(place string, e *Entry) error {
	if _, owned := x.owned[place]; owned {
		x.owned[place] = new(*e)
		return nil
	}
	if place == "." {
		return nil
	}
	parent, err := x.enter(path.Dir(place))
	if err != nil {
		return err
	}
	name := path.Base(place)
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
		x.usurp(place, e)
	}
	if err == nil {
		x.owned[place] = new(*e)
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
	// A directory's path is longer than that of any above it, but for the top's.
	depth := func(p string) int { return len(strings.TrimPrefix(p+"/", "./")) }
	paths := slices.SortedFunc(maps.Keys(x.owned), func(a, b string) int { return cmp.Or(depth(b)-depth(a), cmp.Compare(a, b)) })
	for _, p := range paths {
		e := x.owned[p]
		if e == nil {
			continue
		}
		owner, err := x.ownerOf(e)
		err = cmp.Or(err, owner.take(x.root, p), setTime(x.root, p, e.ModTime()), x.root.Chmod(p, e.Mode()&^fs.ModeDir))
		if err == nil {
			continue
		}
		if err := x.Done(e.Name, err); err != nil {
			return err
		}
	}
	return nil
}
