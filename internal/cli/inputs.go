package cli

import (
	"context"
	"errors"
	"io/fs"
	"iter"
	"os"
	"strings"
	"syscall"
)

// An inputs visits the files of a command line, and carries on past failures.
type inputs struct {
	recursive bool
	// wanted picks the files in a directory. Nil takes all.
	wanted func(name string) bool
	// silent leaves out the messages about files that cannot be opened.
	silent bool

	failed, stopped bool
}

// A candidate is a file that is still to be opened.
type candidate struct {
	path string
	// entry is nil unless it was found in a directory.
	entry fs.DirEntry
	// listed says that it was found under a prefix on a server.
	listed bool
	// err is why a directory could not be listed.
	err error
}

// each takes no names to mean standard input. Its result is the exit status.
func (s *inputs) each(names []string, visit func(*input) error) error {
	for _, name := range orStandardInput(names) {
		for c := range s.find(name) {
			s.visit(c, visit)
			if s.stopped {
				return s.status()
			}
		}
	}
	return s.status()
}

func orStandardInput(names []string) []string {
	if len(names) == 0 {
		return []string{"-"}
	}
	return names
}

func (s *inputs) visit(c candidate, visit func(*input) error) {
	in, err := c.open(context.Background())
	if err != nil {
		s.failed = true
		if !s.silent {
			complain(c.name(), err)
		}
		return
	}
	if err := in.finish(visit(in)); err != nil {
		s.fail(in.name, err)
	}
}

func (s *inputs) fail(name string, err error) {
	s.failed = true
	if errors.Is(err, syscall.EPIPE) {
		s.stopped = true
	}
	complain(name, err)
}

func (s *inputs) status() error {
	if s.failed {
		return exitStatus(statusFailure)
	}
	return nil
}

// find yields the files that a name on the command line stands for.
func (s *inputs) find(name string) iter.Seq[candidate] {
	return func(yield func(candidate) bool) {
		switch {
		case s.recursive && isFar(name):
			far.candidates(name, s.wanted, yield)
		case s.recursive && name != "-" && isDirectory(name):
			s.walk(name, yield)
		default:
			yield(candidate{path: name})
		}
	}
}

func isDirectory(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// walk goes in order of name. It follows no symbolic link, and yields no device or pipe.
func (s *inputs) walk(directory string, yield func(candidate) bool) (goOn bool) {
	entries, err := os.ReadDir(directory)
	for _, entry := range entries {
		path := strings.TrimSuffix(directory, "/") + "/" + entry.Name()
		goOn = true
		if entry.IsDir() {
			goOn = s.walk(path, yield)
		} else if entry.Type().IsRegular() && (s.wanted == nil || s.wanted(entry.Name())) {
			goOn = yield(candidate{path: path, entry: entry})
		}
		if !goOn {
			return false
		}
	}
	return err == nil || yield(candidate{path: directory, err: err})
}

func (c candidate) name() string {
	switch {
	case c.path == "-":
		return standardInputName
	case isFar(c.path):
		return far.Name(c.path)
	default:
		return c.path
	}
}

func (c candidate) open(ctx context.Context) (in *input, err error) {
	if c.err != nil {
		return nil, c.err
	}
	if isFar(c.path) {
		return far.open(ctx, c)
	}
	in = &input{File: os.Stdin, name: c.name(), walked: c.entry != nil}
	if c.path != "-" {
		in.File, err = openToRead(c.path)
		if err != nil {
			return nil, err
		}
	}
	in.info, err = in.Stat()
	if err == nil && in.info.IsDir() {
		err = errDirectory
	}
	if err != nil {
		in.release()
		return nil, err
	}
	return in, nil
}
