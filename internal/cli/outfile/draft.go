package outfile

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
)

// A draft is an output that does not have its name yet. Where the system allows, it has no name at
// all, so that nothing is left of it however the program ends. Otherwise it has a hidden one.
type draft struct {
	file *os.File
	// path leads to the draft, also if it has no name.
	path  string
	named bool
}

// openUnnamed is a variable so that tests reach the other kind of draft too.
var openUnnamed = openUnnamedFile

func newDraft(target string, mode fs.FileMode) (*draft, error) {
	if d := openUnnamed(directoryOf(target), mode); d != nil {
		return d, nil
	}
	d := &draft{}
	err := d.takeHiddenName(target, func(hidden string) (err error) {
		d.file, err = os.OpenFile(hidden, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		return err
	})
	return d, err
}

// takeHiddenName has create make a file beside the target, which a signal will remove.
func (d *draft) takeHiddenName(target string, create func(hidden string) error) error {
	directory, _ := filepath.Split(target)
	hidden := directory + ".mdz-" + strconv.FormatUint(rand.Uint64(), 36) + ".tmp"
	watchSignals()
	unfinished.Lock()
	defer unfinished.Unlock()
	if err := create(hidden); err != nil {
		return err
	}
	d.path = hidden
	d.named = true
	unfinished.files[hidden] = d.file
	return nil
}

// finish closes the draft and gives it the target's name.
func (d *draft) finish(target string, options Options) error {
	if !d.named {
		// It is reached through its descriptor, which must stay open until then.
		return errors.Join(d.rename(target, options), d.file.Close())
	}
	// A network file system may report a failed write only now, and Windows renames no open file.
	if err := d.file.Close(); err != nil {
		return err
	}
	return d.rename(target, options)
}

// place gives the draft the target's name, and leaves d.file open at its end.
func (d *draft) place(target string, options Options) (err error) {
	if !d.named {
		return d.rename(target, options)
	}
	if err := d.finish(target, options); err != nil {
		return err
	}
	d.file, err = os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0)
	return err
}

func (d *draft) rename(target string, options Options) error {
	// Unlike a rename, a link fails if the target has appeared meanwhile.
	if link(d.path, target) == nil {
		return nil
	}
	if _, err := os.Lstat(target); err == nil && !options.Overwrite {
		return ErrExists
	}
	if !d.named {
		err := d.takeHiddenName(target, func(hidden string) error { return link(d.path, hidden) })
		if err != nil {
			return err
		}
	}
	return os.Rename(d.path, target)
}

// discard removes the hidden name, if there is one.
func (d *draft) discard() {
	if !d.named {
		return
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	_ = os.Remove(d.path) // It is gone already if it was renamed.
	delete(unfinished.files, d.path)
}
