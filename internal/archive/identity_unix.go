//go:build unix

package archive

import (
	"io/fs"
	"syscall"
)

// identify reports false for a file that has only one name.
func identify(info fs.FileInfo) (identity, bool) {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok || stat.Nlink < 2 {
		return identity{}, false
	}
	return identity{uint64(stat.Dev), stat.Ino}, true //nolint:unconvert // Its type differs between systems.
}
