package archive

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"strconv"
	"time"
)

// createEntry makes a file or link under a name that must be free. If it fails, it leaves nothing.
func createEntry(ctx context.Context, parent *os.Root, name string, text Text, e *Entry) error {
	switch e.Kind {
	case Regular, Sparse:
		return createFile(ctx, parent, name, text, e)
	case Symlink:
		if err := parent.Symlink(e.Link, name); err != nil {
			return err
		}
		return setLinkTime(parent, name, e.ModTime())
	case Pipe:
		if err := createPipe(parent, name); err != nil {
			return err
		}
		return cmp.Or(parent.Chmod(name, e.Mode().Perm()), parent.Chtimes(name, time.Time{}, e.ModTime()))
	default:
		return errUnrestored
	}
}

func createFile(ctx context.Context, parent *os.Root, name string, text Text, e *Entry) error {
	content, err := NewContent(text, e)
	if err != nil {
		return err
	}
	file, err := parent.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = content.WriteTo(fileWriter{ctx: ctx, file: file, makesHoles: e.Kind == Sparse})
	if err == nil && e.Kind == Sparse {
		err = file.Truncate(e.Size)
	}
	// Some file systems have no modes or times, and the content matters more. The
	// file belongs to whoever extracts it, so it must not lend that user's rights.
	_ = file.Chmod(e.Mode() &^ (fs.ModeSetuid | fs.ModeSetgid))
	if err = cmp.Or(err, file.Close()); err != nil {
		_ = parent.Remove(name) // The first error is the one to report.
		return err
	}
	_ = parent.Chtimes(name, time.Time{}, e.ModTime())
	return nil
}

// A fileWriter fails once its context is done.
type fileWriter struct {
	ctx  context.Context
	file *os.File
	// makesHoles seeks over a write of nothing but zeros.
	makesHoles bool
}

func (w fileWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	if !w.makesHoles || bytes.Count(p, []byte{0}) < len(p) {
		return w.file.Write(p)
	}
	if _, err := w.file.Seek(int64(len(p)), io.SeekCurrent); err != nil {
		return 0, err
	}
	return len(p), nil
}

// replace creates beside an existing name and then renames. So a failure leaves
// the old file, and nothing is written to what the old name is linked to.
func replace(parent *os.Root, name string, create func(name string) error) error {
	if existing, err := parent.Lstat(name); err == nil && existing.IsDir() {
		return errIsDirectory
	}
	temporary := ".mdz-" + strconv.FormatUint(rand.Uint64(), 36) + ".tmp"
	if err := create(temporary); err != nil {
		return err
	}
	// A rename leaves both names if they are links to one file.
	defer parent.Remove(temporary) //nolint:errcheck // It is usually gone.
	return parent.Rename(temporary, name)
}
