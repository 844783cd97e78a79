//go:build unix

package outfile

import (
	"errors"
	"io/fs"
	"os"
	"os/signal"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// adoptOwner gives f the owner and group of source where it may, and returns a mode that is then safe.
func adoptOwner(f *os.File, source fs.FileInfo) fs.FileMode {
	mode := source.Mode().Perm()
	owner, ok := source.Sys().(*syscall.Stat_t)
	if !ok || f.Chown(int(owner.Uid), int(owner.Gid)) == nil || f.Chown(-1, int(owner.Gid)) == nil {
		return mode
	}
	// In another group, both the group and the rest get only what both had.
	common := mode >> 3 & mode & 0o7
	return mode&0o700 | common<<3 | common
}

// adoptGroup takes the group only from a file of the same user, since anyone may have left one in a shared directory.
func adoptGroup(f *os.File, from fs.FileInfo) {
	if owner, ok := from.Sys().(*syscall.Stat_t); ok && int(owner.Uid) == os.Geteuid() {
		_ = f.Chown(-1, int(owner.Gid)) // The caller looks at the outcome.
	}
}

func inGroupOf(f *os.File, other fs.FileInfo) bool {
	var own unix.Stat_t
	theirs, ok := other.Sys().(*syscall.Stat_t)
	return ok && unix.Fstat(int(f.Fd()), &own) == nil && own.Gid == theirs.Gid
}

// setTime does not use os.Chtimes, which counts in nanoseconds and so reaches only from 1678 to 2262.
func setTime(path string, t time.Time) error {
	changed, err := unix.TimeToTimespec(t)
	if err != nil {
		return err
	}
	return unix.UtimesNano(path, []unix.Timespec{unix.NsecToTimespec(time.Now().UnixNano()), changed})
}

func syncDirectory(path string) error {
	directory, err := os.Open(path)
	if err != nil {
		return err
	}
	// Some file systems cannot sync a directory, and need not.
	err = directory.Sync()
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil
	}
	return errors.Join(err, directory.Close())
}

// dieOf ends the program by the signal, so that a shell loop around it stops too.
func dieOf(s os.Signal) {
	signal.Reset(s)
	err := syscall.Kill(os.Getpid(), s.(syscall.Signal))
	if err == nil {
		time.Sleep(time.Second) // Another thread may be the one to take the signal.
	}
	os.Exit(1)
}
