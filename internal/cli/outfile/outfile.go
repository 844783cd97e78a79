// Package outfile writes an output file so that a failure or a signal leaves
// the old state: it writes beside the target, and renames at the end.
package outfile

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// The reasons to refuse a target.
var (
	ErrExists  = errors.New("already exists; use -f to overwrite it")
	ErrIsInput = errors.New("is the same file as the input")
	errIsDir   = errors.New("is a directory")
)

// A File is an output in progress.
type File struct {
	*os.File
	target    string
	temporary string // empty when the target is written directly
	source    fs.FileInfo
	overwrite bool
}

// Create starts an output. If source is a regular file, the output takes its owner, mode and time.
func Create(target string, source fs.FileInfo, overwrite bool) (*File, error) {
	f := &File{target: target, overwrite: overwrite}
	if source != nil && source.Mode().IsRegular() {
		f.source = source
	}
	existing, err := os.Stat(target)
	switch {
	case err != nil:
	case f.source != nil && os.SameFile(existing, source):
		return nil, ErrIsInput
	case existing.IsDir():
		return nil, errIsDir
	case !existing.Mode().IsRegular():
		f.File, err = os.OpenFile(target, os.O_WRONLY, 0)
		return f, err
	case namesDescriptor(target):
		f.File, err = os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0)
		return f, err
	}
	if _, err := os.Lstat(target); err == nil && !overwrite {
		return nil, ErrExists
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}

	// Until it has its owner, the copy of a file is private. Other output follows the umask.
	mode := fs.FileMode(0o666)
	if f.source != nil {
		mode = 0o600 & (source.Mode() | 0o200)
	}
	directory, _ := filepath.Split(target)
	f.temporary = directory + ".mdz-" + strconv.FormatUint(rand.Uint64(), 36) + ".tmp"
	f.File, err = createGuarded(f.temporary, mode)
	return f, err
}

// namesDescriptor tells paths such as /dev/stdout, which must not be replaced even when they lead to a regular file.
func namesDescriptor(path string) bool {
	return strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/")
}

// Lasting reports whether the output is a file of its own, rather than a device or a pipe.
func (f *File) Lasting() bool { return f.temporary != "" }

// Abort removes what was written. After Commit it does nothing.
func (f *File) Abort() {
	_ = f.Close() // Whatever led here is the error to report.
	if f.Lasting() {
		removeGuarded(f.temporary)
	}
}

// Commit puts the output in place. If durable is set, it is on the disk when Commit returns.
func (f *File) Commit(durable bool) error {
	defer f.Abort()
	if !f.Lasting() {
		return f.Close()
	}
	if f.source != nil {
		// Some file systems have no owners, modes or times, and the text matters more.
		_ = f.Chmod(adoptOwner(f.File, f.source))
		_ = os.Chtimes(f.temporary, time.Time{}, f.source.ModTime())
	}
	if durable {
		if err := f.Sync(); err != nil {
			return err
		}
	}
	if err := f.Close(); err != nil {
		return err
	}
	if err := f.rename(); err != nil || !durable {
		return err
	}
	directory, _ := filepath.Split(f.target)
	return syncDirectory(directory + ".")
}

func (f *File) rename() error {
	if !f.overwrite {
		// Unlike a rename, a link fails if the target has appeared meanwhile.
		if os.Link(f.temporary, f.target) == nil {
			return nil
		}
		if _, err := os.Lstat(f.target); err == nil {
			return ErrExists
		}
	}
	return os.Rename(f.temporary, f.target)
}
