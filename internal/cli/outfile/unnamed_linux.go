package outfile

import (
	"io/fs"
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// openUnnamedFile returns nil if the file system has no such files, or /proc is not there to name one by.
func openUnnamedFile(directory string, mode fs.FileMode) *draft {
	descriptor, err := unix.Open(directory, unix.O_TMPFILE|unix.O_WRONLY|unix.O_CLOEXEC, uint32(mode))
	if err != nil {
		return nil
	}
	path := "/proc/self/fd/" + strconv.Itoa(descriptor)
	if unix.Access(path, unix.F_OK) != nil {
		_ = unix.Close(descriptor) // Nothing was written.
		return nil
	}
	return &draft{file: os.NewFile(uintptr(descriptor), path), path: path}
}

// link follows the link in /proc, which os.Link would not.
func link(from, to string) error {
	return unix.Linkat(unix.AT_FDCWD, from, unix.AT_FDCWD, to, unix.AT_SYMLINK_FOLLOW)
}
