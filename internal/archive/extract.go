package archive

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"strings"
)

var (
	errClimbs     = errors.New(`has ".." in its name, and is not extracted`)
	errTooDeep    = errors.New("lies too deep in directories")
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
	// owned has the directories whose mode and time may be set, with their entries if they
	// have any. Those are copies, which do not keep their chunks in memory.
	owned map[string]*Entry
	// moved has the origins of hard links that are not at their own path, by
	// their Start: where they are, or "" if they could not be written.
	moved map[int64]string
	total int64
}

// Extract writes files into a directory, which it makes if need be.
// Once ctx is done it stops, and leaves no partial file.
func (f *FS) Extract(ctx context.Context, directory string, how Extraction) error {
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
	err = x.restoreAll(ctx)
	return cmp.Or(err, x.finishDirectories())
}

func (x *extractor) restoreAll(ctx context.Context) error {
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
			err = x.restore(ctx, e, origin)
		}
		if ctx.Err() != nil {
			return ctx.Err()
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
			if err := x.Done(name, notHeldError{}); err != nil {
				return err
			}
		}
	}
	return nil
}

// picks also notes which of the Names the entry matches.
func (x *extractor) picks(e *Entry) bool {
	if len(x.wanted) == 0 {
		return true
	}
	picked := false
	for p := e.Path; ; p = path.Dir(p) {
		if _, ok := x.wanted[p]; ok {
			x.wanted[p] = true
			picked = true
		}
		if p == "." {
			return picked
		}
	}
}

func (x *extractor) restore(ctx context.Context, e, origin *Entry) error {
	switch {
	case strings.Contains("/"+e.Name+"/", "/../"):
		return errClimbs
	case strings.Count(e.Path, "/") >= maxDepth:
		return errTooDeep
	case e.Kind == Directory:
		return x.restoreDirectory(e)
	}
	parent, err := x.enter(path.Dir(e.Path))
	if err != nil {
		return err
	}
	create := func(name string) error { return createEntry(ctx, parent, name, x.tree.Text, origin) }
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
