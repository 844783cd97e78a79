//go:build !linux

package outfile

import (
	"io/fs"
	"os"
)

func openUnnamedFile(string, fs.FileMode) *draft { return nil }

func link(from, to string) error { return os.Link(from, to) }
