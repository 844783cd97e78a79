package cli

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"math"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/internal/cli/outfile"
	"github.com/mdz/mdz/pkg/mdz"
)

type extraction struct {
	archiveRun
	directory string
	verbose   bool
	how       mdz.Extraction
}

func newArchiveExtract() *cobra.Command {
	var x extraction
	command := &cobra.Command{
		Use:   "extract ARCHIVE [NAME...]",
		Short: "Restore the files of an archive",
		Long: `Restore files, directories, links, modes and times: those that are named, or all.
Nothing is written outside the directory, and nothing is overwritten without -f.
` + globsHelp,
		Example: "  mdz archive extract src.tar.mdz\n  mdz archive extract src.tar.mdz src/docs -C copy",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return x.run(args[0], func(a *mdz.Archive) error { return x.extract(command.Context(), a, args[1:]) })
		},
	}
	flags := command.Flags()
	flags.StringVarP(&x.directory, "directory", "C", ".", "extract into `DIR`, which is made if need be")
	flags.BoolVarP(&x.how.Overwrite, "force", "f", false, "overwrite files")
	flags.Var(number(&x.how.StripComponents, 0, math.MaxInt32), "strip-components", "drop this many directories from the start of each name")
	flags.BoolVar(&x.how.SameOwner, "same-owner", false, "restore users and groups, and set-user and set-group bits")
	flags.BoolVarP(&x.verbose, "verbose", "v", false, "show a line for each file")
	x.reading.addFlags(flags)
	return command
}

func (x *extraction) extract(ctx context.Context, a *mdz.Archive, names []string) error {
	// A signal waits until the file that is being written has been removed.
	reprieve := outfile.StartReprieve()
	defer reprieve.End()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		select {
		case <-reprieve.Signalled():
			cancel()
			if x.in.far != nil {
				x.in.release() // A read may be waiting for the server.
			}
		case <-ctx.Done():
		}
	}()
	names, globErr := expandGlobs(a, names, anyEntry)
	x.how.Names = names
	x.how.Report = x.report
	err := a.Extract(ctx, x.directory, x.how)
	// The failures of files go to report, so this is a failure of the directory itself.
	if pathErr, ok := err.(*fs.PathError); ok && pathErr.Op != "read" { //nolint:errorlint // An outputError may wrap one too.
		return outputError{x.directory, err}
	}
	return cmp.Or(err, globErr)
}

func (x *extraction) report(name string, err error) error {
	switch {
	case errors.Is(err, syscall.ENOSPC):
		return outputError{filepath.Join(x.directory, name), err}
	case x.in.isCutOff(err):
		return err
	case errors.Is(err, fs.ErrExist):
		x.fail(name, outfile.ErrExists)
	case err != nil:
		x.fail(name, err)
	case x.verbose:
		say(name)
	}
	return nil
}
