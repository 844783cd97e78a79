package archive

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"path"
	"slices"
	"strings"
	"time"
)

// An FS is the tree that unpacking a tar file would make. It implements fs.ReadLinkFS.
type FS struct {
	Table *Table
	Text  Text
}

// noTime is the zero time.Time in Unix seconds. As a constant it costs nothing at start-up.
const noTime = -62135596800

// impliedDirectory stands for a directory that has files but no entry.
var impliedDirectory = Entry{Kind: Directory, Permissions: 0o755, Seconds: noTime}

// A node is a place in the tree. It is its own fs.FileInfo.
type node struct {
	// name is that by which it was asked for, and path has no symbolic links.
	name, path string
	// entry is never a hard link, unless that leads nowhere.
	entry *Entry
}

func (n node) Name() string       { return n.name }
func (n node) Size() int64        { return n.entry.Size }
func (n node) Mode() fs.FileMode  { return n.entry.Mode() }
func (n node) ModTime() time.Time { return n.entry.ModTime() }
func (n node) IsDir() bool        { return n.entry.Kind == Directory }
func (n node) Sys() any           { return nil }

// lastLink says what to do with a symbolic link at the end of a name.
type lastLink int

const (
	followLink lastLink = iota
	keepLink
)

// find takes any bytes in a name, as tar does, though fs.ValidPath wants UTF-8.
func (f *FS) find(operation, name string, last lastLink) (node, error) {
	if !fs.ValidPath(strings.ToValidUTF8(name, "?")) {
		return node{}, &fs.PathError{Op: operation, Path: name, Err: fs.ErrInvalid}
	}
	n, err := f.walk(name, last)
	if err == fs.ErrNotExist && f.Table.fault != nil { //nolint:errorlint // One that wraps it is the source's.
		err = f.Table.fault // The file may lie beyond it.
	}
	if err != nil {
		return node{}, &fs.PathError{Op: operation, Path: name, Err: err}
	}
	n.name = path.Base(name)
	return n, nil
}

// walk takes a name apart from the left. Throughout, directory is free of links, and rest is relative to it.
func (f *FS) walk(rest string, last lastLink) (node, error) {
	directory := "."
	links := 0
	for steps := 0; links < maxLinks; steps++ {
		if steps == maxDepth {
			return node{}, errTooDeep
		}
		first, after, more := strings.Cut(rest, "/")
		here := path.Join(directory, first)
		e, err := f.entryAt(here)
		switch {
		case err != nil:
			return node{}, err
		case e.Kind == Symlink && (more || last == followLink):
			if e.Link == "" || path.IsAbs(e.Link) {
				return node{}, fs.ErrNotExist
			}
			links++
			rest = e.Link + rest[len(first):]
		case !more:
			return node{path: here, entry: e}, nil
		case e.Kind != Directory:
			return node{}, fs.ErrNotExist
		default:
			directory = here
			rest = after
		}
	}
	return node{}, errTooManyLinks
}

func (f *FS) entryAt(path string) (*Entry, error) {
	if path == ".." {
		return nil, fs.ErrNotExist
	}
	e, err := f.Table.lastBefore(path, math.MaxInt64)
	switch {
	case err != nil:
		return nil, err
	case path == "." && (e == nil || e.Kind != Directory):
		return &impliedDirectory, nil
	case e != nil:
		return f.origin(e)
	}
	err = f.Table.beneath(path+"/", func(*Entry) bool {
		e = &impliedDirectory
		return false
	})
	if err == nil && e == nil {
		return nil, fs.ErrNotExist
	}
	return e, err
}

// origin leaves a hard link that leads nowhere in the tree, so that opening it can say what is wrong.
func (f *FS) origin(e *Entry) (*Entry, error) {
	origin, err := f.Table.Origin(e)
	if isDangling(err) || errors.Is(err, errTooManyLinks) {
		return e, nil
	}
	return origin, err
}

// Open implements fs.FS. What is not a directory is also an io.Seeker, an io.ReaderAt and an io.WriterTo.
func (f *FS) Open(name string) (fs.File, error) {
	n, err := f.find("open", name, followLink)
	if err != nil {
		return nil, err
	}
	if n.IsDir() {
		return &directory{tree: f, node: n}, nil
	}
	var content *Content
	e, err := f.Table.Origin(n.entry)
	if err == nil {
		content, err = NewContent(f.Text, e)
	}
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return &file{content, n}, nil
}

// Lstat implements fs.ReadLinkFS.
func (f *FS) Lstat(name string) (fs.FileInfo, error) {
	n, err := f.find("lstat", name, keepLink)
	if err != nil {
		return nil, err
	}
	return n, nil
}

// ReadLink implements fs.ReadLinkFS.
func (f *FS) ReadLink(name string) (string, error) {
	n, err := f.find("readlink", name, keepLink)
	if err != nil {
		return "", err
	}
	if n.entry.Kind != Symlink {
		return "", &fs.PathError{Op: "readlink", Path: name, Err: fs.ErrInvalid}
	}
	return n.entry.Link, nil
}

// children lists a directory in order of name.
func (f *FS) children(parent string) ([]fs.DirEntry, error) {
	prefix := parent + "/"
	if parent == "." {
		prefix = ""
	}
	byName := map[string]*Entry{}
	err := f.Table.beneath(prefix, func(e *Entry) bool {
		name, _, deeper := strings.Cut(e.Path[len(prefix):], "/")
		switch {
		case name == "." || name == "..":
		case !deeper:
			byName[name] = e
		case byName[name] == nil:
			byName[name] = &impliedDirectory
		}
		return true
	})
	if err != nil {
		return nil, err
	}
	list := make([]fs.DirEntry, 0, len(byName))
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		e, err := f.origin(byName[name])
		if err != nil {
			return nil, err
		}
		list = append(list, fs.FileInfoToDirEntry(node{name: name, entry: e}))
	}
	return list, nil
}
