package archive

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"strconv"
	"time"
)

var errNotEmpty = errors.New("is a directory that is not empty")

// A maker makes the file or link of one entry.
type maker struct {
	ctx    context.Context
	parent *os.Root
	text   Text
	entry  *Entry
	owner  *owner
	// ownerErr is why the file does not have its owner. It is worth keeping all the same.
	ownerErr error
}

// create takes a name that must be free. If it fails, it leaves no partial file.
func (m *maker) create(name string) error {
	e := m.entry
	switch e.Kind {
	case Regular, Sparse:
		return m.createFile(name)
	case Symlink:
		if err := m.parent.Symlink(e.Link, name); err != nil {
			return err
		}
		m.ownerErr = m.owner.take(m.parent, name)
		return setOwnTime(m.parent, name, e.ModTime())
	case Pipe:
		if err := createPipe(m.parent, name); err != nil {
			return err
		}
		m.ownerErr = m.owner.take(m.parent, name)
		return cmp.Or(m.parent.Chmod(name, e.Mode().Perm()), setTime(m.parent, name, e.ModTime()))
	default:
		return errUnrestored
	}
}

func (m *maker) createFile(name string) error {
	content, err := NewContent(m.text, m.entry)
	if err != nil {
		return err
	}
	file, err := m.parent.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	out := &fileWriter{ctx: m.ctx, file: file}
	if _, err = content.WriteTo(out); err == nil {
		err = out.finish()
	}
	if err == nil {
		m.setOwnerAndMode(file)
	}
	if err = cmp.Or(err, file.Close()); err != nil {
		_ = m.parent.Remove(name) // The first error is the one to report.
		return err
	}
	_ = setTime(m.parent, name, m.entry.ModTime()) // As for the mode.
	return nil
}

func (m *maker) setOwnerAndMode(file *os.File) {
	if m.owner != nil {
		m.ownerErr = m.owner.explain(file.Chown(m.owner.user, m.owner.group))
	}
	mode := m.entry.Mode()
	if m.owner == nil || m.ownerErr != nil {
		// The file belongs to whoever extracts it, so it must not lend that user's rights.
		mode &^= fs.ModeSetuid | fs.ModeSetgid
	}
	_ = file.Chmod(mode) // Some file systems have no modes, and the content matters more.
}

// setTime is for what is not a symbolic link.
func setTime(root *os.Root, name string, t time.Time) error {
	// Chtimes counts in nanoseconds, which reach only from 1678 to 2262.
	if !time.Unix(0, t.UnixNano()).Equal(t) {
		return setOwnTime(root, name, t)
	}
	return root.Chtimes(name, time.Time{}, t)
}

// pageBytes is the least hole that most file systems can keep.
const pageBytes = 4 << 10

var zeroPage [pageBytes]byte

// A fileWriter leaves a hole for each page of zeros. It fails once its context is done.
type fileWriter struct {
	ctx  context.Context
	file *os.File
	// at is the size of the content so far, and written that of the file.
	at, written int64
}

func (w *fileWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	for done := 0; done < len(p); {
		done += w.pass(p[done:], true)
		from := w.at
		data := p[done:][:w.pass(p[done:], false)]
		if len(data) == 0 {
			break
		}
		if _, err := w.file.WriteAt(data, from); err != nil {
			return done, err
		}
		w.written = w.at
		done += len(data)
	}
	return len(p), nil
}

// pass moves on over the pages at the start of p that are all zeros, or over those that are not.
func (w *fileWriter) pass(p []byte, zeros bool) (n int) {
	for n < len(p) {
		size := min(len(p)-n, pageBytes-int(w.at%pageBytes))
		if bytes.Equal(p[n:n+size], zeroPage[:size]) != zeros {
			break
		}
		n += size
		w.at += int64(size)
	}
	return n
}

// finish makes the hole at the end, if there is one.
func (w *fileWriter) finish() error {
	if w.written == w.at {
		return nil
	}
	return w.file.Truncate(w.at)
}

// replace creates beside an existing name and then renames. So a failure leaves
// the old file, and nothing is written to what the old name is linked to.
func replace(parent *os.Root, name string, create func(name string) error) error {
	temporary := ".mdz-" + strconv.FormatUint(rand.Uint64(), 36) + ".tmp"
	if err := create(temporary); err != nil {
		return err
	}
	// A rename leaves both names if they are links to one file.
	defer parent.Remove(temporary) //nolint:errcheck // It is usually gone.
	if existing, err := parent.Lstat(name); err == nil && existing.IsDir() {
		err := parent.Remove(name)
		if errors.Is(err, fs.ErrExist) {
			return errNotEmpty
		}
		if err != nil {
			return err
		}
	}
	return parent.Rename(temporary, name)
}
