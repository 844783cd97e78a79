//go:build !unix

package outfile

import (
	"io/fs"
	"os"
	"time"
)

func adoptOwner(_ *os.File, source fs.FileInfo) fs.FileMode { return source.Mode().Perm() }

func adoptGroup(*os.File, fs.FileInfo) {}

func inGroupOf(*os.File, fs.FileInfo) bool { return true }

func setTime(path string, t time.Time) error { return os.Chtimes(path, time.Time{}, t) }

// syncDirectory has nothing to call on Windows, where the file system journals a rename.
func syncDirectory(string) error { return nil }

func dieOf(os.Signal) { os.Exit(1) }
