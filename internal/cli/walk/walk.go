// Package walk turns the names on a command line into files, as grep does.
package walk

import (
	"errors"
	"io/fs"
	"iter"
	"os"
	"slices"
	"strings"
)

// These are why a name gives no file.
var (
	ErrDirectory = errors.New("is a directory")
	ErrLoop      = errors.New("recursive directory loop")
)

// What is done with a directory that is named. These are the values of grep's --directories.
const (
	Read    = "read"
	Skip    = "skip"
	Recurse = "recurse"
)

// Options say which files a name stands for.
type Options struct {
	Filter
	Directories string
	// FollowLinks also follows the symbolic links that are found in directories.
	FollowLinks bool
	// Servers is nil if no name is a URL.
	Servers Servers
}

// A File is a name on the command line, or one that was found in a directory.
type File struct {
	Path string
	// Walked says that it was found in a directory.
	Walked bool
	// Regular is false for what may have to be waited for, and may be read only once.
	Regular bool
	// Verdict is never Excluded. A file that is NotIncluded may yet hold files that are wanted.
	Verdict Verdict
	// Err, if set, is why the path could not be looked at.
	Err error
}

// IsStandard reports whether the file is standard input.
func (f File) IsStandard() bool { return f.Path == "-" && !f.Walked }

// A walker's methods return false once yield has.
type walker struct {
	*Options
	yield func(File) bool
	// above holds the directories that are being walked, if links are followed.
	above []fs.FileInfo
}

// Files opens no file, so that workers can share that work. No names mean standard input, or with Recurse the current directory.
func (o *Options) Files(names []string) iter.Seq[File] {
	return func(yield func(File) bool) {
		w := walker{Options: o, yield: yield}
		switch {
		case len(names) > 0:
			for _, name := range names {
				if !w.named(name) {
					return
				}
			}
		case o.Directories == Recurse:
			w.directory(".", "")
		default:
			w.named("-")
		}
	}
}

func (w *walker) named(path string) bool {
	if path == "-" {
		return w.yield(File{Path: path})
	}
	if w.Servers != nil && w.Servers.Has(path) {
		return w.far(path)
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return w.fail(path, err)
	case !info.IsDir():
		return w.file(File{Path: path, Regular: info.Mode().IsRegular(), Verdict: w.judge(path)})
	case w.Directories == Skip || w.excludesDirectory(path):
		return true
	case w.Directories == Recurse:
		return w.directory(path, strings.TrimSuffix(path, "/")+"/")
	default:
		return w.fail(path, ErrDirectory)
	}
}

func (w *walker) file(f File) bool { return f.Verdict == Excluded || w.yield(f) }

func (w *walker) fail(path string, err error) bool { return w.yield(File{Path: path, Err: err}) }

// directory takes the entries in order of name. It gives no device or pipe.
func (w *walker) directory(path, prefix string) bool {
	if w.FollowLinks {
		info, err := os.Stat(path)
		if err != nil {
			return w.fail(path, err)
		}
		if slices.ContainsFunc(w.above, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
			return w.fail(path, ErrLoop)
		}
		w.above = append(w.above, info)
		defer func() { w.above = w.above[:len(w.above)-1] }()
	}
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		if !w.entry(prefix+entry.Name(), entry) {
			return false
		}
	}
	return err == nil || w.fail(path, err)
}

func (w *walker) entry(path string, entry fs.DirEntry) bool {
	kind := entry.Type()
	if kind&fs.ModeSymlink != 0 && w.FollowLinks {
		info, err := os.Stat(path)
		if err != nil {
			return w.judge(entry.Name()) != Included || w.fail(path, err)
		}
		kind = info.Mode().Type()
	}
	switch {
	case kind.IsRegular():
		return w.file(File{Path: path, Walked: true, Regular: true, Verdict: w.judge(entry.Name())})
	case kind.IsDir() && !w.excludesDirectory(entry.Name()):
		return w.directory(path, path+"/")
	default:
		return true
	}
}
