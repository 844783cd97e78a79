package cli

import (
	"os"

	"github.com/mdz/mdz/internal/cli/outfile"
)

// Every command writes to standard output through this, so that each gets a wide pipe.
func standardOutput() *namedWriter {
	return &namedWriter{name: "(standard output)", w: transferBar.ahead(outfile.Stream(os.Stdout))}
}

// A destination says where the result of one input goes.
type destination struct {
	path               string // "-" for standard output
	overwrite, durable bool
}

// An output is an open destination. Its errors carry its name.
type output struct {
	*namedWriter
	file *os.File
	// pending is nil for standard output.
	pending *outfile.File
	durable bool
}

// open starts the output of an input, which is nil if there is no single one.
func (d destination) open(in *input) (*output, error) {
	if d.path == "-" {
		out := &output{namedWriter: standardOutput(), file: os.Stdout, durable: d.durable}
		if in == nil {
			return out, nil
		}
		return out, in.refuseAsOutput()
	}
	options := outfile.Options{Overwrite: d.overwrite, Durable: d.durable}
	if in != nil {
		options.Source = in.info
	}
	pending, err := outfile.Create(d.path, options)
	if err != nil {
		return nil, outputError{d.path, err}
	}
	return &output{namedWriter: &namedWriter{name: d.path, w: pending}, file: pending.File, pending: pending, durable: d.durable}, nil
}

// write runs produce on the output, and keeps a file only if that succeeds.
func (d destination) write(in *input, produce func(out *namedWriter, file *os.File) error) error {
	out, err := d.open(in)
	if err != nil {
		return err
	}
	defer out.abort()
	if err := produce(out.namedWriter, out.file); err != nil {
		return err
	}
	return out.commit()
}

func (o *output) lasting() bool { return o.pending != nil && o.pending.Lasting() }

func (o *output) publish() error { return o.apply((*outfile.File).Publish) }
func (o *output) commit() error  { return o.apply((*outfile.File).Commit) }

func (o *output) apply(step func(*outfile.File) error) error {
	if err := o.syncInPlace(); err != nil {
		return outputError{o.name, err}
	}
	if o.pending == nil {
		return nil
	}
	if err := step(o.pending); err != nil {
		return outputError{o.name, err}
	}
	return nil
}

// syncInPlace is for a file or a disk that is written where it is, as the shell's >> arranges. A pipe or a terminal cannot be synced.
func (o *output) syncInPlace() error {
	if !o.durable || o.lasting() {
		return nil
	}
	info, err := o.file.Stat()
	if err != nil || info.Mode()&(os.ModeNamedPipe|os.ModeSocket|os.ModeCharDevice) != 0 {
		return err
	}
	return o.file.Sync()
}

func (o *output) abort() {
	if o.pending != nil {
		o.pending.Abort()
	}
}
