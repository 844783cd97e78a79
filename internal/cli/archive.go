package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/archive"
	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/pkg/mdz"
)

func newArchive() *cobra.Command {
	command := &cobra.Command{
		Use:   "archive",
		Short: "Keep a tree of files in one file that can be searched",
		Long: `An archive is a compressed tar file with a table of its files and an index.
'mdz grep' searches it as 'grep -r' searches the tree, and 'mdz -d' and
'tar -I mdz' unpack it.`,
		Example: `  mdz archive create src.tar.mdz src
  mdz grep -n TODO src.tar.mdz
  mdz archive cat src.tar.mdz src/main.c
  mdz archive extract src.tar.mdz -C copy`,
	}
	command.AddCommand(newArchiveCreate(), newArchiveList(), newArchiveCat(), newArchiveExtract())
	return command
}

// An archiveRun is a command that reads one archive, and carries on past the failures of its files.
type archiveRun struct {
	reading reading
	in      *input
	failed  bool
}

// run opens the archive for use. Its result is the exit status.
func (r *archiveRun) run(name string, use func(*mdz.Archive) error) error {
	err := new(inputs).each([]string{name}, func(in *input) error {
		if err := in.refuseTerminal(); err != nil {
			return err
		}
		r.in = in
		return in.withRandomAccess(in, func(file *io.SectionReader) error {
			a, err := mdz.OpenArchive(file, file.Size(), r.reading.options()...)
			if errors.Is(err, mdz.ErrFormat) && r.isOtherTar(file) {
				return errOtherTar
			}
			if err != nil {
				return err
			}
			if err := warnOfZerosIn(in.name, a); err != nil {
				return err
			}
			return use(a)
		})
	})
	if err == nil && r.failed {
		return exitStatus(statusFailure)
	}
	return err
}

var errOtherTar = errors.New("a tar file that mdz has not packed; use tar, or convert it with 'mdz archive create OUT --from FILE'")

// isOtherTar reports whether file is a tar file that is plain, or that another program packed.
func (r *archiveRun) isOtherTar(file *io.SectionReader) bool {
	var start [format.StartBytes]byte
	n, _ := file.ReadAt(start[:], 0) // A failure leaves no header to be found.
	text, err := stored{file, format.Of(start[:n])}.openText(r.reading)
	if err != nil {
		return false
	}
	defer text.Close() //nolint:errcheck // It is only read.
	return archive.StartsTar(text)
}

func (r *archiveRun) fail(name string, err error) {
	r.failed = true
	say(r.in.name + ": " + name + ": " + cause(err) + advice(r.in.name, err))
}

func newArchiveCat() *cobra.Command {
	var r archiveRun
	command := &cobra.Command{
		Use:     "cat ARCHIVE NAME...",
		Short:   "Print files of an archive",
		Long:    "Print the named files, reading only their blocks. Links are followed within the archive.\n" + globsHelp,
		Example: "  mdz archive cat src.tar.mdz src/main.c\n  mdz archive cat src.tar.mdz 'src/*.h'",
		Args:    cobra.MinimumNArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			return r.run(args[0], func(a *mdz.Archive) error { return r.cat(a, args[1:]) })
		},
	}
	r.reading.addFlags(command.Flags())
	return command
}

func (r *archiveRun) cat(a *mdz.Archive, names []string) error {
	if err := r.in.refuseAsOutput(); err != nil {
		return err
	}
	names, globErr := expandGlobs(a, names, func(e mdz.Entry) bool { return e.Mode.IsRegular() })
	out := standardOutput()
	for _, name := range names {
		err := r.catFile(out, a, name)
		if _, isOutput := errors.AsType[outputError](err); isOutput || r.in.isCutOff(err) {
			return err
		}
		if errors.Is(err, fs.ErrInvalid) {
			err = fs.ErrNotExist // The name leads out of the tree.
		}
		if err != nil {
			r.fail(name, err)
		}
	}
	return globErr
}

func (r *archiveRun) catFile(out *namedWriter, a *mdz.Archive, name string) error {
	file, err := a.Open(archive.Clean(name))
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // It is only read.
	info, err := file.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return errDirectory
	case !info.Mode().IsRegular():
		return errors.New("is not a regular file")
	case info.Size() > r.reading.outputLimit()-out.total:
		return fmt.Errorf("%w: the text is longer than the %d bytes allowed", mdz.ErrLimit, r.reading.outputLimit())
	}
	_, err = io.Copy(out, file)
	return err
}
