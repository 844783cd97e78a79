package archive

import (
	"archive/tar"
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A Tree says which files go into a tar file.
type Tree struct {
	Paths []string
	// Skip leaves out a file, or a directory and all that it holds. The name has slashes.
	Skip func(name string, info fs.FileInfo) bool
	// Failed hears of each file that could not be stored whole. The others still are.
	Failed func(path string, err error)
}

// An identity is what the names of one file have in common.
type identity struct{ device, inode uint64 }

type treeWriter struct {
	Tree
	out    *tar.Writer
	buffer []byte
	// linked holds the first name of each file that has several.
	linked map[identity]string
}

// WriteTar writes the tree in GNU tar's format, in order of name. It follows no
// symbolic link and leaves out sockets. Only a failure to write is an error.
func (t Tree) WriteTar(w io.Writer) error {
	buffered := bufio.NewWriterSize(w, 256<<10)
	tw := &treeWriter{Tree: t, out: tar.NewWriter(buffered), buffer: make([]byte, 256<<10), linked: map[identity]string{}}
	if err := t.walk(tw.add); err != nil {
		return err
	}
	return cmp.Or(tw.out.Close(), buffered.Flush())
}

// EstimateBytes returns about the size of the tar file.
func (t Tree) EstimateBytes() (total int64) {
	t.Failed = func(string, error) {} // Writing will tell.
	_ = t.walk(func(_, _ string, info fs.FileInfo) error {
		total += blockBytes
		if info.Mode().IsRegular() {
			total += padded(info.Size())
		}
		return nil
	})
	return total
}

// A visitor takes a file's path on the disk, and its name in the tar file.
type visitor func(path, name string, info fs.FileInfo) error

func (t Tree) walk(visit visitor) error {
	paths := slices.Clone(t.Paths)
	slices.SortStableFunc(paths, func(a, b string) int {
		return slices.Compare(strings.Split(storedName(a), "/"), strings.Split(storedName(b), "/"))
	})
	for _, path := range slices.Compact(paths) {
		if err := t.descend(path, storedName(path), visit); err != nil {
			return err
		}
	}
	return nil
}

// storedName drops what would lead out of the directory that the file is extracted to, as GNU tar does.
func storedName(path string) string {
	name := "/" + filepath.ToSlash(path[len(filepath.VolumeName(path)):]) + "/"
	if i := strings.LastIndex(name, "/../"); i >= 0 {
		name = name[i+len("/.."):]
	}
	return cmp.Or(strings.Trim(name, "/"), ".")
}

func (t Tree) descend(path, name string, visit visitor) error {
	info, err := os.Lstat(path)
	if err != nil {
		t.Failed(path, err)
		return nil
	}
	if info.Mode()&fs.ModeSocket != 0 || t.Skip(name, info) {
		return nil
	}
	if err := visit(path, name, info); err != nil || !info.IsDir() {
		return err
	}
	children, err := os.ReadDir(path)
	if err != nil {
		t.Failed(path, err)
	}
	// Join would clean the path, which changes the meaning of ".." after a link.
	prefix := strings.TrimSuffix(path, string(filepath.Separator)) + string(filepath.Separator)
	for _, child := range children {
		if err := t.descend(prefix+child.Name(), name+"/"+child.Name(), visit); err != nil {
			return err
		}
	}
	return nil
}

func (w *treeWriter) add(path, name string, info fs.FileInfo) error {
	header, err := headerOf(path, name, info)
	if err != nil {
		w.Failed(path, err)
		return nil
	}
	if !info.Mode().IsRegular() {
		return w.out.WriteHeader(header)
	}
	id, hasOthers := identify(info)
	if first, stored := w.linked[id]; hasOthers && stored {
		header.Typeflag = tar.TypeLink
		header.Linkname = first
		header.Size = 0
		return w.out.WriteHeader(header)
	}
	file, err := os.Open(path)
	if err != nil {
		w.Failed(path, err)
		return nil
	}
	defer file.Close() //nolint:errcheck // It is only read.
	if hasOthers {
		w.linked[id] = name
	}
	if err := w.out.WriteHeader(header); err != nil {
		return err
	}
	return w.copyContent(file, info.Size())
}

func headerOf(path, name string, info fs.FileInfo) (h *tar.Header, err error) {
	var target string
	if info.Mode()&fs.ModeSymlink != 0 {
		if target, err = os.Readlink(path); err != nil {
			return nil, err
		}
	}
	if h, err = tar.FileInfoHeader(info, filepath.ToSlash(target)); err != nil {
		return nil, err
	}
	h.Name = name
	if info.IsDir() {
		h.Name += "/"
	}
	h.Format = tar.FormatGNU
	// The same tree must give the same bytes, however often it was read.
	h.AccessTime = time.Time{}
	h.ChangeTime = time.Time{}
	const ownerBytes = 32
	if len(h.Uname) > ownerBytes || len(h.Gname) > ownerBytes {
		h.Uname = ""
		h.Gname = ""
	}
	return h, nil
}

// copyContent writes exactly the size that the header has promised, whatever becomes of the file.
func (w *treeWriter) copyContent(file *os.File, size int64) error {
	var fault error
	for left := size; left > 0; {
		piece := w.buffer[:min(left, int64(len(w.buffer)))]
		n := 0
		if fault == nil {
			n, fault = io.ReadFull(file, piece)
		}
		clear(piece[n:])
		if _, err := w.out.Write(piece); err != nil {
			return err
		}
		left -= int64(len(piece))
	}
	switch {
	case errors.Is(fault, io.EOF) || errors.Is(fault, io.ErrUnexpectedEOF):
		w.Failed(file.Name(), errors.New("shrank while it was being read; zeros stand for the rest"))
	case fault != nil:
		w.Failed(file.Name(), fault)
	default:
		if n, _ := file.Read(w.buffer[:1]); n > 0 {
			w.Failed(file.Name(), fmt.Errorf("grew while it was being read; only its first %d bytes are stored", size))
		}
	}
	return nil
}
