package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/pflag"
)

// A conversion holds the flags of compress, decompress and test.
type conversion struct {
	packing packing
	reading reading

	output                                                   string
	toStdout, force, keep, remove, recursive, quiet, verbose bool
}

func (c *conversion) addInputFlags(flags *pflag.FlagSet) {
	flags.BoolVarP(&c.recursive, "recursive", "r", false, "take the files in directories")
	flags.BoolVarP(&c.quiet, "quiet", "q", false, "show nothing but errors")
	flags.BoolVarP(&c.verbose, "verbose", "v", false, "show a line for each file")
}

func (c *conversion) addFileFlags(flags *pflag.FlagSet) {
	c.addInputFlags(flags)
	flags.StringVarP(&c.output, "output", "o", "", "write to `FILE`")
	flags.BoolVarP(&c.toStdout, "stdout", "c", false, "write to standard output")
	flags.BoolVarP(&c.force, "force", "f", false, "overwrite files, and write compressed data to a terminal")
	flags.BoolVarP(&c.keep, "keep", "k", false, "keep each input, which is the default; overrides --rm")
	flags.BoolVar(&c.remove, "rm", false, "remove each input once its output is safely on disk")
}

// A converter is one direction of conversion.
type converter struct {
	// wanted picks the files in a directory.
	wanted func(name string) bool
	// target names the output of a file.
	target func(name string) (string, error)
	// run returns the number of bytes that it read.
	run func(in *input, out *namedWriter, file *os.File) (int64, error)
}

func (c *conversion) convert(names []string, how converter) error {
	switch {
	case c.output != "" && c.output != "-" && c.toStdout:
		return errors.New("-o and -c exclude each other")
	case c.output != "" && c.output != "-" && (len(names) > 1 || c.recursive):
		return errors.New("-o takes a single input; use -c to join several")
	}
	all := inputs{recursive: c.recursive, wanted: how.wanted}
	return all.each(names, func(in *input) error { return c.convertOne(in, how) })
}

func (c *conversion) convertOne(in *input, how converter) (err error) {
	remove := c.remove && !c.keep && !in.isStandard() && in.info.Mode().IsRegular()
	to := destination{path: c.output, overwrite: c.force, durable: remove}
	if c.toStdout || to.path == "" && in.isStandard() {
		to.path = "-"
	} else if to.path == "" {
		if to.path, err = how.target(in.name); err != nil {
			return err
		}
	}
	var summary string
	lasting, err := to.write(in, func(out *namedWriter, file *os.File) error {
		read, err := how.run(in, out, file)
		summary = fmt.Sprintf("%s: %d to %d bytes (%s), %s", in.name, read, out.total, percent(out.total, read), out.name)
		return err
	})
	if err != nil {
		return err
	}
	c.tell(summary)
	if remove && lasting {
		return removeUnchanged(in)
	}
	return nil
}

func (c *conversion) tell(message string) {
	if c.verbose && !c.quiet {
		say(message)
	}
}

// removeUnchanged keeps a file that was written to or replaced meanwhile, as a live log may be.
func removeUnchanged(in *input) error {
	now, err := os.Stat(in.name)
	if err != nil {
		return err
	}
	if !os.SameFile(now, in.info) || now.Size() != in.info.Size() || !now.ModTime().Equal(in.info.ModTime()) {
		return errors.New("changed while it was being read, so it was not removed")
	}
	_ = in.Close() // Windows removes no open file.
	return os.Remove(in.name)
}
