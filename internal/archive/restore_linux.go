package archive

import (
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// os.Root offers neither of these. The name has no slash and a link is not followed, so they stay in the directory.

func setLinkTime(parent *os.Root, name string, t time.Time) error {
	return inDirectory(parent, func(descriptor int) error {
		spec, err := unix.TimeToTimespec(t)
		if err != nil {
			return err
		}
		return unix.UtimesNanoAt(descriptor, name, []unix.Timespec{spec, spec}, unix.AT_SYMLINK_NOFOLLOW)
	})
}

func createPipe(parent *os.Root, name string) error {
	return inDirectory(parent, func(descriptor int) error { return unix.Mkfifoat(descriptor, name, 0o600) })
}

func inDirectory(parent *os.Root, call func(descriptor int) error) error {
	directory, err := parent.Open(".")
	if err != nil {
		return err
	}
	defer directory.Close() //nolint:errcheck // Nothing is written through it.
	return call(int(directory.Fd()))
}
