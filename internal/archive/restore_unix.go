//go:build unix

package archive

import (
	"os"
	"path"
	"time"

	"golang.org/x/sys/unix"
)

// setOwnTime sets any time, and of a symbolic link that of the link itself.
func setOwnTime(root *os.Root, name string, t time.Time) error {
	spec, err := unix.TimeToTimespec(t)
	if err != nil {
		return err
	}
	return inDirectory(root, name, func(descriptor int, base string) error {
		return unix.UtimesNanoAt(descriptor, base, []unix.Timespec{spec, spec}, unix.AT_SYMLINK_NOFOLLOW)
	})
}

// inDirectory is for what os.Root does not offer. The base has no slash, so a call that follows no link stays inside.
func inDirectory(root *os.Root, name string, call func(descriptor int, base string) error) error {
	directory, err := root.Open(path.Dir(name))
	if err != nil {
		return err
	}
	defer directory.Close() //nolint:errcheck // Nothing is written through it.
	return call(int(directory.Fd()), path.Base(name))
}
