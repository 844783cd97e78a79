//go:build unix

package outfile

import (
	"errors"
	"io/fs"
	"os"
	"os/signal"
	"syscall"
	"time"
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
