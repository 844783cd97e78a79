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

// An Extraction says what to extract.
type Extraction struct {
	// Names, unless it is empty, picks files, and directories with all that they hold.
	Names     []string
	Overwrite bool
	// StripComponents drops so many elements from the start of each name, and leaves out a name that has no more.
	StripComponents int
	SameOwner       bool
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

	selection *Selection
	accounts  accounts
	// owned has the directories whose mode and time may be set, with their entries if they
	// have any. Those are copies, which do not keep their chunks in memory.
	owned map[string]*Entry
	// moved has the origins of hard links that are not at their own path, by
	// their Start: where they are, or "" if they could not be written.
	moved map[int64]string
	// usurped has the Start of the entry whose content has overwritten a path. Only stripping makes two share one.
	usurped map[string]int64
	total   int64
}

// Extract writes files into a directory, which it makes if need be.
// Once ctx is done it stops, and leaves no partial file.
func (f *FS) Extract(ctx context.Context, directory string, how Extraction) error {
	x := &extractor{
		Extraction: how, tree: f, selection: Select(how.Names), accounts: accounts{},
		owned: map[string]*Entry{}, moved: map[int64]string{}, usurped: map[string]int64{},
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
		if !x.wants(e) {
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
	for name, err := range x.selection.Misses() {
		if err := x.Done(name, err); err != nil {
			return err
		}
	}
	return nil
}

func (x *extractor) wants(e *Entry) bool {
	return x.selection.Picks(e.Path) && !x.tree.Table.Replaced(e) && x.pathOf(e) != "" && !isLabel(x.tree.Text, e)
}

// pathOf returns where an entry goes, or "" if stripping leaves nothing of it. As in tar, a "." counts as an element.
func (x *extractor) pathOf(e *Entry) string {
	if x.StripComponents <= 0 {
		return e.Path
	}
	elements := strings.FieldsFunc(e.Name, func(r rune) bool { return r == '/' })
	if len(elements) <= x.StripComponents {
		return ""
	}
	return path.Join(elements[x.StripComponents:]...)
}

func (x *extractor) restore(ctx context.Context, e, origin *Entry) error {
	place := x.pathOf(e)
	switch {
	case strings.Contains("/"+e.Name+"/", "/../"):
		return errClimbs
	case strings.Count(place, "/") >= maxDepth:
		return errTooDeep
	case e.Kind == Directory:
		return x.restoreDirectory(place, e)
	}
	owner, err := x.ownerOf(origin)
	if err != nil {
		return err
	}
	parent, err := x.enter(path.Dir(place))
	if err != nil {
		return err
	}
	m := &maker{ctx: ctx, parent: parent, text: x.tree.Text, entry: origin, owner: owner}
	create := m.create
	twin := x.placeOf(e, origin)
	if twin != "" {
		create = func(name string) error { return x.root.Link(twin, path.Join(x.parentPath, name)) }
	}
	err = create(path.Base(place))
	if errors.Is(err, fs.ErrExist) && x.Overwrite {
		err = x.overwrite(place, origin, create)
	}
	if err == nil && twin == "" && e != origin {
		x.moved[origin.Start] = place
	}
	return cmp.Or(err, m.ownerErr)
}

// overwrite takes a place in the directory that was entered last.
func (x *extractor) overwrite(place string, origin *Entry, create func(name string) error) error {
	if err := replace(x.parent, path.Base(place), create); err != nil {
		return err
	}
	delete(x.owned, place)
	x.usurp(place, origin)
	return nil
}

func (x *extractor) usurp(place string, e *Entry) {
	if x.StripComponents > 0 {
		x.usurped[place] = e.Start
	}
}

// placeOf returns where this run has written the file that a hard link names, or "" if it has not.
// A file that was there before is never linked to, since it may hold anything.
func (x *extractor) placeOf(e, origin *Entry) string {
	if e == origin {
		return ""
	}
	place, moved := x.moved[origin.Start]
	if !moved && x.wants(origin) {
		place = x.pathOf(origin)
	}
	if holder, usurped := x.usurped[place]; usurped && holder != origin.Start {
		return ""
	}
	return place
}
