package cli

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"

	"github.com/mdz/mdz/internal/cli/format"
)

const (
	suffix            = ".mdz"
	standardInputName = "(standard input)"
)

var errDirectory = errors.New("is a directory")

// An input is an open file, or standard input.
type input struct {
	*os.File
	name string
	info fs.FileInfo
	// walked says that it was found in a directory, not named.
	walked bool
}

func (in *input) isStandard() bool { return in.File == os.Stdin }

// size returns -1 if it is unknown.
func (in *input) size() int64 {
	if !in.info.Mode().IsRegular() {
		return -1
	}
	return in.info.Size()
}

// An inputs visits the files of a command line, and carries on past failures.
type inputs struct {
	recursive bool
	// wanted picks the files in a directory. Nil takes all.
	wanted func(name string) bool
	// silent leaves out the messages about files that cannot be opened.
	silent bool

	failed, stopped bool
}

// each takes no names to mean standard input. Its result is the exit status.
func (s *inputs) each(names []string, visit func(*input) error) error {
	if len(names) == 0 {
		names = []string{"-"}
	}
	for _, name := range names {
		s.visit(name, false, visit)
	}
	if s.failed {
		return exitStatus(statusFailure)
	}
	return nil
}

func (s *inputs) visit(name string, walked bool, visit func(*input) error) {
	if s.stopped {
		return
	}
	in := &input{File: os.Stdin, name: standardInputName, walked: walked}
	var err error
	if name != "-" || walked {
		in.name = name
		if in.File, err = os.Open(name); err == nil {
			defer in.Close() //nolint:errcheck // It was only read.
		}
	}
	if err == nil {
		in.info, err = in.Stat()
	}
	switch {
	case err != nil:
	case in.info.IsDir() && s.recursive:
		err = s.walk(in, strings.TrimSuffix(name, "/")+"/", visit)
	case in.info.IsDir():
		err = errDirectory
	default:
		if err = visit(in); err != nil {
			s.failed, s.stopped = true, s.stopped || errors.Is(err, syscall.EPIPE)
			complain(in.name, err)
		}
		return
	}
	if s.failed = s.failed || err != nil; err != nil && !s.silent {
		complain(in.name, err)
	}
}

// walk follows no symbolic link, and opens no device or pipe.
func (s *inputs) walk(directory *input, prefix string, visit func(*input) error) error {
	entries, err := directory.ReadDir(-1)
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	for _, entry := range entries {
		if entry.IsDir() || entry.Type().IsRegular() && (s.wanted == nil || s.wanted(entry.Name())) {
			s.visit(prefix+entry.Name(), true, visit)
		}
	}
	return err
}

func hasSuffix(name string) bool { return strings.HasSuffix(name, suffix) }

// offset returns where reading goes on, and false if the input cannot be read by offset.
// Some files of the system claim to be empty, and are not.
func (in *input) offset() (int64, bool) {
	if in.size() <= 0 {
		return 0, false
	}
	at, err := in.Seek(0, io.SeekCurrent)
	return at, err == nil
}

// sniff tells an mdz file from anything else, and returns a reader of all of it.
func (in *input) sniff() (r io.Reader, compressed bool, err error) {
	s, err := in.identify()
	return s.Reader, s.format == format.MDZ, err
}

// withRandomAccess runs use on what r has left of the input. A pipe is first copied to a temporary file.
func (in *input) withRandomAccess(r io.Reader, use func(*io.SectionReader) error) error {
	if at, ok := in.offset(); ok {
		return use(io.NewSectionReader(in, at, in.size()-at))
	}
	spool, err := os.CreateTemp("", "mdz-")
	if err != nil {
		return outputError{os.TempDir(), err}
	}
	// Where an open file can be removed, nothing is left even after a signal.
	if os.Remove(spool.Name()) != nil {
		defer os.Remove(spool.Name()) //nolint:errcheck // The work is done by then.
	}
	defer spool.Close() //nolint:errcheck // Its content is no longer needed.
	size, err := io.Copy(&namedWriter{name: spool.Name(), w: spool}, r)
	if err != nil {
		return err
	}
	return use(io.NewSectionReader(spool, 0, size))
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
	if out, err := os.Stdout.Stat(); err == nil && out.Mode().IsRegular() && os.SameFile(out, in.info) {
		return errors.New("is also the output")
	}
	return nil
}
