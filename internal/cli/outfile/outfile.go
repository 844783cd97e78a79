// Package outfile writes an output file so that a failure or a signal leaves
// the old state: it writes a draft beside the target, and gives it its name at the end.
package outfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// The reasons to refuse a target.
var (
	ErrExists  = errors.New("already exists; use -f to overwrite it")
	ErrIsInput = errors.New("is the same file as the input")
	errIsDir   = errors.New("is a directory")
)

// Options say how an output is made.
type Options struct {
	// Source is the input, if there is one. If it is a regular file, the output takes its owner, mode and time.
	Source fs.FileInfo
	// Overwrite lets the output replace a file. No group, nor the rest, may then read it who could not read that file.
	Overwrite bool
	// Durable has the output on the disk by the time Publish or Commit returns.
	Durable bool
}

// A File is an output in progress. Several may be open at once.
type File struct {
	*os.File
	options Options
	target  string
	// draft is nil for a stream, and once the output has its name.
	draft   *draft
	lasting bool
	// replaced is nil unless a file has the target's name.
	replaced *predecessor
}

// Create starts an output. The caller must Commit or Abort it.
func Create(target string, options Options) (*File, error) {
	if options.Source != nil && !options.Source.Mode().IsRegular() {
		options.Source = nil
	}
	stream, err := openIfStream(target, options)
	if err != nil {
		return nil, err
	}
	if stream != nil {
		return &File{File: stream}, nil
	}

	// Until it has its owner, the copy of a file is private. Other output follows the umask.
	mode := fs.FileMode(0o666)
	if options.Source != nil {
		mode = 0o600 & (options.Source.Mode() | 0o200)
	}
	replaced := predecessorAt(target)
	d, err := newDraft(target, replaced.limit(mode))
	if err != nil {
		return nil, err
	}
	replaced.bequeath(d.file)
	return &File{File: d.file, options: options, target: target, draft: d, lasting: true, replaced: replaced}, nil
}

// openIfStream opens a target that must be written in place. It returns nil for one that may be made or replaced.
func openIfStream(target string, options Options) (*os.File, error) {
	_, err := os.Lstat(target)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	existing, err := os.Stat(target)
	switch {
	case err != nil: // It is a link that leads nowhere.
	case options.Source != nil && os.SameFile(existing, options.Source):
		return nil, ErrIsInput
	case existing.IsDir():
		return nil, errIsDir
	case !existing.Mode().IsRegular():
		return os.OpenFile(target, os.O_WRONLY, 0)
	case namesDescriptor(target):
		return os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0)
	}
	if !options.Overwrite {
		return nil, ErrExists
	}
	return nil, nil
}

// namesDescriptor tells paths such as /dev/stdout, which must not be replaced even when they lead to a
// regular file. A path that merely passes through /proc or a descriptor names an ordinary file.
func namesDescriptor(path string) bool {
	directory, err := filepath.EvalSymlinks(directoryOf(path))
	if err == nil {
		directory, err = filepath.Abs(directory)
	}
	if err != nil {
		return false
	}
	path = filepath.Join(directory, filepath.Base(path))
	for _, pattern := range [...]string{"/dev/stdin", "/dev/stdout", "/dev/stderr", "/dev/fd/*", "/proc/*/fd/*", "/proc/*/task/*/fd/*"} {
		if matched, _ := filepath.Match(pattern, path); matched { // The patterns are well formed.
			return true
		}
	}
	return false
}

// directoryOf does not clean the path, since ".." after a link does not undo it.
func directoryOf(path string) string {
	directory, _ := filepath.Split(path)
	return directory + "."
}

// Lasting reports whether the output is a file of its own, rather than a device or a pipe.
func (f *File) Lasting() bool { return f.lasting }

// Abort removes what was written, unless Publish or Commit has put it in place.
func (f *File) Abort() {
	_ = f.Close() // Whatever led here is the error to report.
	if f.draft != nil {
		f.draft.discard()
		f.draft = nil
	}
}

// Publish gives the output its name while it is still being written. Whatever happens then, it stays.
func (f *File) Publish() error {
	if f.options.Durable {
		if err := f.Sync(); err != nil {
			return err
		}
	}
	if f.draft == nil {
		return nil
	}
	if err := f.draft.place(f.target, f.options); err != nil {
		return err
	}
	f.File = f.draft.file
	f.draft.discard()
	f.draft = nil
	if f.options.Durable {
		return syncDirectory(directoryOf(f.target))
	}
	return nil
}

// Commit ends the output and puts it in place.
func (f *File) Commit() error {
	defer f.Abort()
	if f.draft != nil && f.options.Source != nil {
		// Some file systems have no owners, modes or times, and the text matters more.
		mode := adoptOwner(f.File, f.options.Source)
		_ = f.Chmod(f.replaced.limitFor(f.File, mode))
		_ = setTime(f.draft.path, f.options.Source.ModTime())
	}
	if f.options.Durable {
		if err := f.Sync(); err != nil {
			return err
		}
	}
	if err := f.closeInPlace(); err != nil {
		return err
	}
	if f.options.Durable {
		return syncDirectory(directoryOf(f.target))
	}
	return nil
}

func (f *File) closeInPlace() error {
	if f.draft == nil {
		return f.Close()
	}
	return f.draft.finish(f.target, f.options)
}
