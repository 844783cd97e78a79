package cli

import (
	"io/fs"
	"os"

	"github.com/mdz/mdz/internal/cli/outfile"
)

// A destination says where the result of one input goes.
type destination struct {
	path               string // "-" for standard output
	overwrite, durable bool
}

// write runs produce on the output, and keeps a file only if that succeeds. It
// reports whether the result is a file of its own. The input may be nil, if there is no single one.
func (d destination) write(in *input, produce func(out *namedWriter, file *os.File) error) (lasting bool, err error) {
	if d.path == "-" {
		if in != nil {
			if err := in.refuseAsOutput(); err != nil {
				return false, err
			}
		}
		return false, produce(standardOutput(), os.Stdout)
	}
	var source fs.FileInfo
	if in != nil {
		source = in.info
	}
	file, err := outfile.Create(d.path, source, d.overwrite)
	if err != nil {
		return false, outputError{d.path, err}
	}
	defer file.Abort()
	if err := produce(&namedWriter{name: d.path, w: file}, file.File); err != nil {
		return false, err
	}
	if err := file.Commit(d.durable); err != nil {
		return false, outputError{d.path, err}
	}
	return file.Lasting(), nil
}
