package cli

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/cli/outfile"
)

var errNothingStored = errors.New("is left as it was, since no file could be read")

func (c *creation) fromTree(arguments []string) error {
	listed, err := c.tree.readLists()
	if err != nil {
		return err
	}
	failed := false
	tree := archive.Tree{
		Paths: slices.Concat(arguments, listed), Directory: c.tree.directory, Skip: c.skipper(nil),
		Failed: func(path string, err error) {
			failed = true
			complain(path, err)
		},
		Shadows: func(path, earlier string) {
			say(path + ": gets the same name as " + earlier + "; both are stored, but extracting leaves only this one")
		},
	}
	if err := c.checkPaths(tree, arguments); err != nil {
		return err
	}
	replaces := c.replaced() != nil
	err = c.to.write(nil, func(out *namedWriter, file *os.File) error {
		tree.Skip = c.skipper(file)
		files, err := c.packTree(out, file, tree)
		if err == nil && failed && files == 0 && replaces {
			return errNothingStored
		}
		return err
	})
	if err == nil && failed {
		return exitStatus(statusFailure)
	}
	return conclude(c.to.path, err)
}

// packTree returns the number of regular files.
func (c *creation) packTree(out *namedWriter, file *os.File, tree archive.Tree) (files int, err error) {
	total := int64(-1)
	if !c.quiet && isTerminal(os.Stderr) {
		total = tree.EstimateBytes()
	}
	source, sink := io.Pipe()
	var writing sync.WaitGroup
	defer writing.Wait()
	defer source.Close() //nolint:errcheck // It cannot fail.
	var stored int
	writing.Go(func() {
		var err error
		stored, err = tree.WriteTar(sink)
		sink.CloseWithError(err)
	})
	if err := c.pack(out, file, source, total); err != nil {
		return 0, err
	}
	return stored, nil
}

// replaced returns the file that the archive is to replace, or nil.
func (c *creation) replaced() fs.FileInfo {
	old, err := os.Stat(c.to.path)
	if err != nil || !old.Mode().IsRegular() || c.to.path == "-" {
		return nil
	}
	return old
}

// checkPaths lets the work go on without a path that is missing or cannot be read, unless all are
// so, or a slip of the finger or a forgotten sudo would trade a sound archive for one that lacks it.
func (c *creation) checkPaths(tree archive.Tree, arguments []string) error {
	old := c.replaced()
	for _, path := range arguments {
		if info, err := os.Lstat(tree.OnDisk(path)); err == nil && os.SameFile(old, info) {
			return conclude(c.to.path, outfile.ErrIsInput)
		}
	}
	if len(tree.Paths) == 0 {
		return conclude(c.to.path, errors.New("is not written, since the list names no file"))
	}
	var firstFailure error
	for _, path := range tree.Paths {
		err := tree.Probe(path)
		switch {
		case err != nil && old != nil:
			return conclude(tree.OnDisk(path), err)
		case err == nil && old == nil:
			return nil
		}
		firstFailure = cmp.Or(firstFailure, err)
	}
	return conclude(tree.OnDisk(tree.Paths[0]), firstFailure)
}

// skipper also leaves out the archive itself: the file that is being written, if there is one yet, and the one that it replaces.
func (c *creation) skipper(output *os.File) func(name, typed string, info fs.FileInfo) bool {
	var own []fs.FileInfo
	if info, err := output.Stat(); err == nil {
		own = append(own, info)
	}
	if info, err := os.Lstat(c.to.path); err == nil && c.to.path != "-" {
		own = append(own, info)
	}
	return func(name, typed string, info fs.FileInfo) bool {
		return slices.ContainsFunc(own, func(o fs.FileInfo) bool { return os.SameFile(o, info) }) || c.tree.excludes(name, typed)
	}
}
