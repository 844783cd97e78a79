package mdz

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"iter"
	"slices"
	"time"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/container"
)

// ErrTar reports that the text of an archive is not a sound tar file.
var ErrTar = archive.ErrTar

// WriteArchive compresses the tar file that r holds, byte for byte, and adds a
// table of its files and a search index. It takes the options of a [Writer].
func WriteArchive(w io.Writer, r io.Reader, options ...Option) error {
	z := NewWriter(w, append([]Option{WithIndex(true)}, options...)...)
	if err := z.writeSection(container.KindTable, nil); err != nil {
		return err
	}
	table, err := archive.Watch(func(scanner io.Writer) error {
		_, err := z.ReadFrom(io.TeeReader(r, scanner))
		return err
	})
	if err != nil {
		return err
	}
	stored, err := table.Bytes()
	if err != nil {
		return err
	}
	for content := range slices.Chunk(stored, container.MaxContentBytes) {
		if err := z.writeSection(container.KindTable, content); err != nil {
			return err
		}
	}
	return z.Close()
}

// An Archive is a compressed tar file, seen as the tree that unpacking it would make: of
// entries with one name the last counts, and links are followed as long as they stay inside.
// It implements [fs.FS] and [fs.ReadLinkFS], and is safe for concurrent use.
type Archive struct {
	file *File
	tree archive.FS
}

// OpenArchive opens the archive in the size bytes of r. If its table of files is missing or
// damaged, it reads all the tar headers instead. If those go wrong part of the way, the files before
// the fault can be used, and whatever would have to look further returns the error.
// An error of r itself is returned at once, here and by every method, and the next call tries again.
func OpenArchive(r io.ReaderAt, size int64, options ...Option) (*Archive, error) {
	// The command searches a tar file that is not packed in the same way.
	if plain, ok := r.(archive.Plain); ok {
		table, err := archive.Scan(plain, size, nil)
		return &Archive{tree: archive.FS{Table: table, Text: plain}}, err
	}
	f, cut := OpenPartial(r, size, options...)
	if f == nil {
		return nil, cut
	}
	var table *archive.Table
	err := archive.ErrUnusable
	if cut == nil {
		table, err = f.storedTable(io.NewSectionReader(r, 0, size))
	}
	if errors.Is(err, archive.ErrUnusable) {
		if err = f.settings.allowOutput(f.Size()); err == nil {
			table, err = archive.Scan(f, f.Size(), cut)
		}
	}
	if err != nil {
		return nil, err
	}
	return &Archive{f, archive.FS{Table: table, Text: f}}, nil
}

func (f *File) storedTable(packed *io.SectionReader) (*archive.Table, error) {
	f.sections.ExpectLastSections(f.index)
	stored, err := archive.Locate(packed, f.sections, f.index)
	if errors.Is(err, ErrCorrupt) {
		return nil, archive.ErrUnusable
	}
	if err != nil {
		return nil, err
	}
	return archive.Open(f, f.Size(), stored)
}

// Open opens a file or directory. Unlike [fs.ValidPath], it accepts a name that is not UTF-8.
// A file is also an [io.Seeker], an [io.ReaderAt] and an [io.WriterTo], and reads only its own blocks.
func (a *Archive) Open(name string) (fs.File, error) { return a.tree.Open(name) }

// Lstat describes a file, and does not follow a symbolic link at the end of its name.
func (a *Archive) Lstat(name string) (fs.FileInfo, error) { return a.tree.Lstat(name) }

// ReadLink returns the target of a symbolic link.
func (a *Archive) ReadLink(name string) (string, error) { return a.tree.ReadLink(name) }

// An Entry is a member of an archive's tar file.
type Entry struct {
	// Name is exactly as it is stored, so it may start with a slash or hold "..".
	Name string
	// Link is the target of a symbolic link or a hard link.
	Link string
	// HardLink says that the entry is another name for the earlier entry Link, and has no content.
	HardLink bool
	Mode     fs.FileMode
	Size     int64
	ModTime  time.Time
}

// Entries yields every entry in the order of the tar file. An error ends it.
func (a *Archive) Entries() iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for e, err := range a.tree.Table.All() {
			var entry Entry
			if err == nil {
				entry = Entry{e.Name, e.Link, e.Kind == archive.HardLink, e.Mode(), e.Size, e.ModTime()}
			}
			if !yield(entry, err) {
				return
			}
		}
	}
}

// An Extraction says what [Archive.Extract] writes.
type Extraction struct {
	// Names picks files, and directories with all that they hold. If it is empty, everything is picked.
	Names []string
	// Overwrite replaces existing files. Without it they fail with [fs.ErrExist].
	Overwrite bool
	// StripComponents drops so many leading elements of each name, after Names has picked. A name that has no more is left out.
	StripComponents int
	// SameOwner restores users and groups, by name where the system knows it and otherwise by number, and with them
	// the set-user and set-group bits. A file that cannot be given away is kept without those bits, and counts as failed.
	SameOwner bool
	// Report, if set, is called for each entry, with nil if it was restored, and for each of
	// Names that picks nothing. Its error ends the work. Without it the first failure does.
	Report func(name string, err error) error
}

// Extract restores files, directories, links, modes and times in a directory, which it makes
// if need be. It writes nothing outside that directory, whatever names and links the archive
// holds. Pages of zeros become holes, and devices are not restored.
// Once ctx is done it stops, and leaves no partial file.
func (a *Archive) Extract(ctx context.Context, directory string, how Extraction) error {
	if how.Report == nil {
		how.Report = func(name string, err error) error {
			if err != nil {
				return &fs.PathError{Op: "extract", Path: name, Err: err}
			}
			return nil
		}
	}
	return a.tree.Extract(ctx, directory, archive.Extraction{
		Names: how.Names, Overwrite: how.Overwrite, StripComponents: how.StripComponents, SameOwner: how.SameOwner,
		Allow: a.file.settings.allowOutput, Done: how.Report,
	})
}
