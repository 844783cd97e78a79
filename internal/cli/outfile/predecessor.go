package outfile

import (
	"io/fs"
	"os"
)

const (
	groupBits, groupReads   = 0o070, 0o040
	othersBits, othersReads = 0o007, 0o004
)

// A predecessor is the file that an output replaces. A nil one sets no limit.
type predecessor struct {
	fs.FileInfo
	// hasACL says that the mode does not tell who may read.
	hasACL bool
}

func predecessorAt(target string) *predecessor {
	info, err := os.Stat(target)
	if err != nil {
		return nil
	}
	return &predecessor{info, hasACL(target)}
}

// limit takes all rights from those who could not read the predecessor.
func (p *predecessor) limit(mode fs.FileMode) fs.FileMode {
	if p == nil {
		return mode
	}
	if p.hasACL || p.Mode()&groupReads == 0 {
		mode &^= groupBits
	}
	if p.hasACL || p.Mode()&othersReads == 0 {
		mode &^= othersBits
	}
	return mode
}

// limitFor is limit for a file that may be in another group. Anyone may then have changed between the group and the rest.
func (p *predecessor) limitFor(f *os.File, mode fs.FileMode) fs.FileMode {
	const allRead = groupReads | othersReads
	if p != nil && p.Mode()&allRead != allRead && !inGroupOf(f, p) {
		return mode &^ (groupBits | othersBits)
	}
	return p.limit(mode)
}

// bequeath puts an empty draft in the predecessor's group if it can, and otherwise narrows its mode.
func (p *predecessor) bequeath(f *os.File) {
	if p == nil {
		return
	}
	adoptGroup(f, p)
	if info, err := f.Stat(); err == nil {
		_ = f.Chmod(p.limitFor(f, info.Mode())) // Some file systems have no modes.
	}
}
