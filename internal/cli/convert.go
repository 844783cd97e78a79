package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/pflag"
)

// A conversion holds the flags of compress, decompress and test.
type conversion struct {
	packing packing
	reading reading

	recursive, quiet, verbose bool
	suffix                    string

	output          string
	toStdout, force bool
	keep, remove    bool
	synchronous     bool

	flushTimeout time.Duration
	passThrough  bool
}

func (c *conversion) addInputFlags(flags *pflag.FlagSet) {
	flags.BoolVarP(&c.recursive, "recursive", "r", false, "take the files in directories")
	c.suffix = suffix
	flags.VarP(&parsed{kind: "SUFFIX", text: suffix, set: c.setSuffix}, "suffix", "S", "how compressed files' names end")
	flags.BoolVarP(&c.quiet, "quiet", "q", false, "show nothing but errors")
	flags.BoolVarP(&c.verbose, "verbose", "v", false, "show a line for each file")
}

func (c *conversion) setSuffix(text string) error {
	if text == "" || strings.ContainsAny(text, "/"+string(os.PathSeparator)) {
		return errors.New("want the end of a file's name, such as .mdz")
	}
	c.suffix = text
	return nil
}

func (c *conversion) addFileFlags(flags *pflag.FlagSet) {
	flags.StringVarP(&c.output, "output", "o", "", "write to `FILE`")
	flags.BoolVarP(&c.toStdout, "stdout", "c", false, "write to standard output; also --to-stdout")
	addAlias(flags, "to-stdout", "stdout")
	flags.BoolVarP(&c.force, "force", "f", false, "overwrite files; write to a terminal")
	flags.BoolVar(&c.remove, "rm", false, "remove each input once its output is on disk")
	flags.BoolVarP(&c.keep, "keep", "k", false, "keep each input (the default), even with --rm")
	flags.BoolVar(&c.synchronous, "synchronous", false, "wait until each output is on disk")
	c.addInputFlags(flags)
	flags.BoolP("no-name", "n", false, "taken for gzip's sake; no name is ever stored")
	flags.BoolP("name", "N", false, "likewise; the time always carries over")
}

// cutSuffix takes off the suffix that -S names, or else the usual one, as gzip does.
func (c *conversion) cutSuffix(name string) (stem string, found bool) {
	if stem, found := strings.CutSuffix(name, c.suffix); found {
		return stem, true
	}
	return strings.CutSuffix(name, suffix)
}

func (c *conversion) isPackedName(name string) bool {
	_, found := c.cutSuffix(name)
	return found
}

// joinsOutputs reports whether all inputs go to standard output.
func (c *conversion) joinsOutputs() bool { return c.toStdout || c.output == "-" }

// A converter is one direction of conversion.
type converter interface {
	// target names the output of a file.
	target(name string) (string, error)
	// convert returns the number of bytes that it read.
	convert(in *input, out *output) (int64, error)
}

func (c *conversion) checkOutput(names []string) error {
	switch {
	case c.output == "" || c.output == "-":
		return nil
	case c.toStdout:
		return errors.New("-o and -c exclude each other")
	case len(names) > 1 || c.recursive:
		return errors.New("-o takes a single input; use -c to join several")
	default:
		return nil
	}
}

func (c *conversion) outputPath(in *input, how converter) (string, error) {
	switch {
	case c.toStdout:
		return "-", nil
	case c.output != "":
		return c.output, nil
	case in.isStandard():
		return "-", nil
	}
	name, err := in.localName()
	if err != nil {
		return "", err
	}
	return how.target(name)
}

// convertOne is an operation.
func (c *conversion) convertOne(in *input, how converter) (summary string, err error) {
	path, err := c.outputPath(in, how)
	if err != nil {
		return "", err
	}
	remove := c.remove && !c.keep && !in.isStandard() && in.info.Mode().IsRegular()
	out, err := destination{path: path, overwrite: c.force, durable: remove || c.synchronous}.open(in)
	if err != nil {
		return "", err
	}
	defer out.abort()
	read, err := how.convert(in, out)
	if err != nil {
		return "", err
	}
	if err := out.commit(); err != nil {
		return "", err
	}
	summary = fmt.Sprintf("%s: %d to %d bytes (%s), %s", in.name, read, out.total, percent(out.total, read), out.name)
	if remove && out.lasting() {
		return summary, removeUnchanged(in)
	}
	if c.remove && !c.keep && in.far != nil && !c.quiet {
		say(in.name + ": kept, since nothing is removed from a server")
	}
	return summary, nil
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
	in.release() // Windows removes no open file.
	return os.Remove(in.name)
}
