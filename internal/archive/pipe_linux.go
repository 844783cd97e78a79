package archive

import (
	"os"

	"golang.org/x/sys/unix"
)

func createPipe(parent *os.Root, name string) error {
	return inDirectory(parent, name, func(descriptor int, base string) error { return unix.Mkfifoat(descriptor, base, 0o600) })
}
