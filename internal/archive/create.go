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
	"time"
)

// An identity is what the names of one file have in common.
type identity struct{ device, inode uint64 }

type treeWriter struct {
	Tree
	out    *tar.Writer
	buffer []byte
	// files counts the regular files that were stored.
	files int
	// linked holds the first name of each file that has several.
	linked map[identity]string
}

// WriteTar writes the tree in GNU tar's format, in order of name. It follows no
// symbolic link and leaves out sockets. Only a failure to write is an error.
// It returns the number of regular files.
func (t Tree) WriteTar(w io.Writer) (files int, err error) {
	buffered := bufio.NewWriterSize(w, 256<<10)
	tw := &treeWriter{Tree: t, out: tar.NewWriter(buffered), buffer: make([]byte, 256<<10), linked: map[identity]string{}}
	if err := t.walk(tw.add); err != nil {
		return 0, err
	}
	return tw.files, cmp.Or(tw.out.Close(), buffered.Flush())
}

// EstimateBytes returns about the size of the tar file.
func (t Tree) EstimateBytes() (total int64) {
	t.Failed = func(string, error) {} // Writing will tell.
	t.Shadows = func(_, _ string) {}
	_ = t.walk(func(_, _ string, info fs.FileInfo) error {
		total += blockBytes
		if info.Mode().IsRegular() {
			total += padded(info.Size())
		}
		return nil
	})
	return total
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
	w.files++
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
