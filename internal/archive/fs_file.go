package archive

import (
	"errors"
	"io"
	"io/fs"
)

var errIsDirectory = errors.New("is a directory")

// A file is an open file of an FS.
type file struct {
	*Content
	node node
}

func (f *file) Stat() (fs.FileInfo, error) { return f.node, nil }
func (f *file) Close() error               { return nil }

// A directory is an open directory of an FS.
type directory struct {
	tree *FS
	node node

	listed bool
	unread []fs.DirEntry
}

func (d *directory) Stat() (fs.FileInfo, error) { return d.node, nil }
func (d *directory) Close() error               { return nil }

func (d *directory) Read([]byte) (int, error) {
	return 0, &fs.PathError{Op: "read", Path: d.node.path, Err: errIsDirectory}
}

func (d *directory) ReadDir(n int) ([]fs.DirEntry, error) {
	if !d.listed {
		list, err := d.tree.children(d.node.path)
		if err != nil {
			return nil, err
		}
		d.unread = list
		d.listed = true
	}
	fault := d.tree.Table.fault // More files may lie beyond it.
	switch {
	case n <= 0:
		all := d.unread
		d.unread = nil
		return all, fault
	case len(d.unread) > 0:
		n = min(n, len(d.unread))
		some := d.unread[:n:n]
		d.unread = d.unread[n:]
		return some, nil
	case fault != nil:
		return nil, fault
	default:
		return nil, io.EOF
	}
}
