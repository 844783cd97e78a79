//go:build !unix

package outfile

import (
	"io/fs"
	"os"
)

func adoptOwner(_ *os.File, source fs.FileInfo) fs.FileMode { return source.Mode().Perm() }

// syncDirectory has nothing to call on Windows, where the file system journals a rename.
func syncDirectory(string) error { return nil }

func dieOf(os.Signal) { os.Exit(1) }
