package cli

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
)

const (
	suffix            = ".mdz"
	standardInputName = "(standard input)"
)

var errDirectory = errors.New("is a directory")

func hasSuffix(name string) bool { return strings.HasSuffix(name, suffix) }

// A File is what an input is read through.
type File interface {
	io.ReadSeekCloser
	io.ReaderAt
	Stat() (fs.FileInfo, error)
}

// An input is an open file, here or on a server, or standard input.
type input struct {
	File
	// far is the File again if that is on a server, and otherwise nil.
	far  *watchedFile
	name string
	info fs.FileInfo
	// walked says that it was found in a directory, not named.
	walked bool
}

func (in *input) isStandard() bool { return in.File == os.Stdin }

// size returns -1 if it is unknown.
func (in *input) size() int64 {
	if in.far == nil && !in.info.Mode().IsRegular() {
		return -1
	}
	return in.info.Size()
}

// release closes any input but the standard one, which may be named again.
func (in *input) release() {
	if !in.isStandard() {
		_ = in.Close() // It was only read.
	}
}

// offset returns where reading goes on, and false if the input cannot be read by offset.
// Some files of the system claim to be empty, and are not.
func (in *input) offset() (int64, bool) {
	if in.size() <= 0 {
		return 0, false
	}
	at, err := in.Seek(0, io.SeekCurrent)
	return at, err == nil
}

// withRandomAccess runs use on what r has left of the input's own bytes. A pipe is spooled first.
func (in *input) withRandomAccess(r io.Reader, use func(*io.SectionReader) error) error {
	if at, ok := in.offset(); ok {
		return use(io.NewSectionReader(in.File, at, in.size()-at))
	}
	return spool(r, use)
}

// spool copies r to a temporary file, and runs use on that.
func spool(r io.Reader, use func(*io.SectionReader) error) error {
	file, err := os.CreateTemp("", "mdz-")
	if err != nil {
		return outputError{os.TempDir(), err}
	}
	// Where an open file can be removed, nothing is left even after a signal. Windows needs it closed.
	removed := os.Remove(file.Name()) == nil
	defer func() {
		_ = file.Close() // The work is done by now, so neither step can fail it.
		if !removed {
			_ = os.Remove(file.Name())
		}
	}()
	size, err := io.Copy(&namedWriter{name: file.Name(), w: file}, r)
	if err != nil {
		return err
	}
	return use(io.NewSectionReader(file, 0, size))
}

// refuseTerminal keeps a command from waiting for compressed bytes to be typed.
func (in *input) refuseTerminal() error {
	if in.isStandard() && isTerminal(in.File) {
		return errors.New("compressed data is not read from a terminal")
	}
	return nil
}

// refuseAsOutput keeps a command from reading what it writes, without end.
func (in *input) refuseAsOutput() error {
	out, err := os.Stdout.Stat()
	if err == nil && out.Mode().IsRegular() && os.SameFile(out, in.info) {
		return errors.New("is also the output")
	}
	return nil
}
