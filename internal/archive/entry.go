// Package archive deals with the tar file inside an archive. It writes one from
// a tree, scans one for its entries, keeps those in a compact table, and reads
// and extracts files by that table. It knows nothing of how the text is packed.
package archive

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"time"

	"github.com/mdz/mdz/internal/container"
)

const (
	// blockBytes is the unit of a tar file: a header takes one, and content is padded to a whole number.
	blockBytes = 512
	// maxNameBytes limits a name, and the target of a link.
	maxNameBytes = 64 << 10
	// maxDepth limits the directories on the way to a file, since each step costs more the deeper it is.
	maxDepth = 2048
	// maxFileBytes keeps sums of sizes and offsets from overflowing.
	maxFileBytes = 1 << 60
)

// ErrTar reports a text that is not a sound tar file.
var ErrTar = errors.New("not a valid tar file")

// A Kind is the type of an entry. The values are those of the table's format.
type Kind uint8

// The kinds.
const (
	Regular Kind = iota
	// Sparse is a regular file that is stored without its holes.
	Sparse
	Directory
	Symlink
	HardLink
	Pipe
	CharDevice
	BlockDevice
	// Other is what tar lists but is not a whole file, such as a volume's label.
	Other
	kinds
)

var typeBits = [kinds]fs.FileMode{
	Directory:   fs.ModeDir,
	Symlink:     fs.ModeSymlink,
	Pipe:        fs.ModeNamedPipe,
	CharDevice:  fs.ModeDevice | fs.ModeCharDevice,
	BlockDevice: fs.ModeDevice,
	Other:       fs.ModeIrregular,
}

// The bits of a mode in a tar header.
const (
	setuidBit      = 0o4000
	setgidBit      = 0o2000
	stickyBit      = 0o1000
	permissionBits = 0o7777
)

// An Entry describes one member of a tar file.
type Entry struct {
	// Name is as the tar file has it, and Path is Clean(Name).
	Name, Path string
	// Link is the target of a Symlink or HardLink.
	Link        string
	Kind        Kind
	Permissions uint16
	// Opaque says that the file has words which the tar file's bytes do not show
	// as words, so that no index or vocabulary can rule out a match in it.
	Opaque bool
	// Size is that of the content, holes included.
	Size        int64
	Seconds     int64
	Nanoseconds int32
	// Start is the place in the text of the entry's first header, and Offset that of its content.
	Start, Offset int64
}

// Clean returns the path at which a name is unpacked, with "." for the top.
// Only a name that leads out of the tree keeps a "..".
func Clean(name string) string { return path.Clean(strings.TrimLeft(name, "/")) }

// Mode returns the type and the permissions. A hard link has no type of its own.
func (e *Entry) Mode() fs.FileMode {
	mode := typeBits[e.Kind] | fs.FileMode(e.Permissions).Perm()
	if e.Permissions&setuidBit != 0 {
		mode |= fs.ModeSetuid
	}
	if e.Permissions&setgidBit != 0 {
		mode |= fs.ModeSetgid
	}
	if e.Permissions&stickyBit != 0 {
		mode |= fs.ModeSticky
	}
	return mode
}

// ModTime returns the time of the last change.
func (e *Entry) ModTime() time.Time { return time.Unix(e.Seconds, int64(e.Nanoseconds)) }

// HasContent reports whether the entry is a file with bytes of its own.
func (e *Entry) HasContent() bool { return e.Kind == Regular || e.Kind == Sparse }

// textElsewhere reports whether a search may find something in the file that its own part of the text does not show.
func (e *Entry) textElsewhere() bool { return e.Opaque || e.Kind == HardLink }

// knownEnd returns the earliest place where the next entry can start.
func (e *Entry) knownEnd() int64 {
	if e.Kind != Regular {
		return e.Offset
	}
	return e.Offset + padded(e.Size)
}

func padded(size int64) int64 { return (size + blockBytes - 1) / blockBytes * blockBytes }

// invalid returns the error for a table that passes its checksums and yet breaks the format.
func invalid(cause string) error {
	return fmt.Errorf("%w: the table of files has %s", container.ErrCorrupt, cause)
}
