package cli

import (
	"context"
	"io/fs"
	"iter"
	"os"
	"slices"
	"strings"
)

// A walker turns the names of a command line into tasks. Its methods return false once yield has.
type walker struct {
	*grep
	yield func(task) bool
	// above holds the directories that are being walked, if links are followed.
	above []fs.FileInfo
}

// fileTasks opens no file, so that the workers can share that work.
func (g *grep) fileTasks(names []string) iter.Seq[task] {
	return func(yield func(task) bool) {
		w := walker{grep: g, yield: yield}
		switch {
		case len(names) > 0:
			for _, name := range names {
				if !w.named(name) {
					return
				}
			}
		case g.recursive:
			w.directory(".", "")
		default:
			w.named("-")
		}
	}
}

func (w *walker) named(path string) bool {
	if path == "-" {
		return w.yield(w.fileTask(file{path: path}))
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return w.fail(path, err)
	case !info.IsDir():
		return w.file(file{path: path, regular: info.Mode().IsRegular()}, path)
	case w.filter.excludesDirectory(path):
		return true
	case w.recursive:
		return w.directory(path, strings.TrimSuffix(path, "/")+"/")
	default:
		return w.fail(path, errDirectory)
	}
}

// file judges f by the given part of its path.
func (w *walker) file(f file, judged string) bool {
	verdict := w.filter.judge(judged)
	f.onlyAsArchive = verdict == notIncluded
	mayBeArchive := !f.walked || w.tar || hasSuffix(f.path)
	if verdict == excluded || f.onlyAsArchive && !mayBeArchive {
		return true
	}
	return w.yield(w.fileTask(f))
}

// directory takes the entries in order of name. It opens no device or pipe.
func (w *walker) directory(path, prefix string) bool {
	if w.followLinks {
		info, err := os.Stat(path)
		if err != nil {
			return w.fail(path, err)
		}
		if slices.ContainsFunc(w.above, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
			return w.silent || w.warn(path+": warning: recursive directory loop")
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
	if kind&fs.ModeSymlink != 0 && w.followLinks {
		info, err := os.Stat(path)
		if err != nil {
			return w.filter.judge(entry.Name()) != included || w.fail(path, err)
		}
		kind = info.Mode().Type()
	}
	switch {
	case kind.IsRegular():
		return w.file(file{path: path, walked: true, regular: true}, entry.Name())
	case kind.IsDir() && !w.filter.excludesDirectory(entry.Name()):
		return w.directory(path, path+"/")
	default:
		return true
	}
}

func (w *walker) fail(path string, err error) bool {
	return w.yield(task{name: path, run: func(context.Context, *job) error { return accessError{err} }})
}

func (w *walker) warn(message string) bool {
	return w.yield(task{run: func(_ context.Context, j *job) error {
		j.note = message
		return nil
	}})
}
