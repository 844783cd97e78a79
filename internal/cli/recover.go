package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/pkg/mdz"
)

type recoveryJSON struct {
	File            string      `json:"file"`
	TextBytes       int64       `json:"text_bytes"`
	Verified        bool        `json:"verified"`
	Repairs         int         `json:"repairs"`
	Unverified      []rangeJSON `json:"unverified"`
	UnverifiedFiles []string    `json:"unverified_files"`
	StrayZeros      int64       `json:"stray_zeros,omitempty"`
	Unsupported     string      `json:"unsupported,omitempty"`
}

type rangeJSON struct {
	Offset        int64 `json:"offset"`
	Length        int64 `json:"length"`
	FirstLine     int64 `json:"first_line"`
	LastLine      int64 `json:"last_line"`
	OriginalBytes int64 `json:"original_bytes"`
}

type recovery struct {
	reading       reading
	to            destination
	asJSON, quiet bool
}

func newRecover() *cobra.Command {
	var r recovery
	command := &cobra.Command{
		Use:   "recover FILE -o TEXT",
		Short: "Write all the text that can be had from a damaged file",
		Long: `Write all the text that can be had from FILE, which is never changed, and list
the parts of the output that are not verified. For an archive or another tar
file, also name the files in those parts.

The exit status is 0 when the whole text is verified, 3 when a part is lost or
unverified, and 1 when nothing could be read.`,
		Example: "  mdz recover book.txt.mdz -o book.txt\n  mdz recover --json book.txt.mdz -o book.txt",
		Args:    cobra.ExactArgs(1),
		RunE:    func(_ *cobra.Command, args []string) error { return r.run(args) },
	}
	flags := command.Flags()
	flags.StringVarP(&r.to.path, "output", "o", "", "write to `TEXT`; - is standard output")
	flags.BoolVarP(&r.to.overwrite, "force", "f", false, "overwrite TEXT")
	flags.BoolVarP(&r.quiet, "quiet", "q", false, "show nothing but errors")
	flags.BoolVar(&r.asJSON, "json", false, "print the report as JSON; on standard error if the text takes standard output")
	r.reading.addLimitFlag(flags)
	return command
}

func (r *recovery) run(args []string) error {
	if r.to.path == "" {
		return errors.New("name the output with -o TEXT, or use -o - for standard output")
	}
	var outcome error
	err := new(inputs).each(args, func(in *input) error {
		found, err := r.recoverInput(in)
		if len(found.Unverified) > 0 {
			outcome = exitStatus(statusPartial)
		}
		return err
	})
	return cmp.Or(err, outcome)
}

func (r *recovery) recoverInput(in *input) (found mdz.Recovery, err error) {
	if err := in.refuseTerminal(); err != nil {
		return found, err
	}
	err = r.to.write(in, func(out *namedWriter, _ *os.File) error {
		return in.withRandomAccess(in, func(file *io.SectionReader) (err error) {
			found, err = mdz.Recover(out, file, file.Size(), r.reading.options()...)
			return err
		})
	})
	switch {
	case err != nil:
		return found, finalError{err}
	case r.asJSON:
		return found, r.printJSON(in.name, found)
	case !r.quiet:
		printRecovery(in.name, found)
	}
	return found, nil
}

func (r *recovery) printJSON(name string, found mdz.Recovery) error {
	report := recoveryJSON{
		File: name, TextBytes: found.TextBytes, Verified: len(found.Unverified) == 0, Repairs: found.Repairs, StrayZeros: found.StrayZeros,
		Unverified: []rangeJSON{}, UnverifiedFiles: append([]string{}, found.UnverifiedFiles...),
	}
	if found.Unsupported != nil {
		report.Unsupported = found.Unsupported.Error()
	}
	for _, gap := range found.Unverified {
		report.Unverified = append(report.Unverified, rangeJSON(gap))
	}
	if r.to.path == "-" {
		return newJSONEncoder(os.Stderr).Encode(report)
	}
	return newJSONEncoder(standardOutput()).Encode(report)
}

func printRecovery(name string, found mdz.Recovery) {
	verdict := "all verified"
	for _, gap := range found.Unverified {
		verdict = "not all verified"
		say(name + ": " + describeGap(gap))
	}
	warnOfZeros(name, found.StrayZeros)
	for _, file := range found.UnverifiedFiles {
		say(name + ": " + file + " is not verified")
	}
	if found.Unsupported != nil {
		say(fmt.Sprintf("%s: %v, unless that is damage", name, found.Unsupported))
	}
	say(fmt.Sprintf("%s: wrote %d bytes, %s; exact repairs: %d", name, found.TextBytes, verdict, found.Repairs))
}

func describeGap(gap mdz.Range) string {
	if gap.Length == 0 {
		what := "text may be missing"
		if gap.OriginalBytes >= 0 {
			what = fmt.Sprintf("%d bytes are missing", gap.OriginalBytes)
		}
		return fmt.Sprintf("%s at byte %d of the output (line %d)", what, gap.Offset, gap.FirstLine)
	}
	text := fmt.Sprintf("bytes %d to %d of the output (lines %d to %d) are not verified",
		gap.Offset, gap.Offset+gap.Length-1, gap.FirstLine, gap.LastLine)
	if gap.OriginalBytes > gap.Length {
		text += fmt.Sprintf(", and %d bytes of text belong there", gap.OriginalBytes)
	}
	return text
}
