package cli

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/pkg/mdz"
)

func newDecompress() *cobra.Command {
	var c conversion
	command := &cobra.Command{
		Use:   "decompress [FILE...]",
		Short: "Write FILE for each FILE.mdz",
		Long:  "Write FILE for each FILE.mdz, and keep FILE.mdz. With no FILE, or with -,\ndecompress standard input to standard output.",
		Example: `  mdz decompress book.txt.mdz
  mdz decompress -c --max-output 1G upload.mdz | wc`,
		RunE: func(_ *cobra.Command, args []string) error { return c.decompress(args) },
	}
	c.addFileFlags(command.Flags())
	c.reading.addFlags(command.Flags())
	return command
}

func (c *conversion) decompress(names []string) error {
	u := unpacker{reading: &c.reading}
	return c.convert(names, converter{
		wanted: hasSuffix,
		target: func(name string) (string, error) {
			if !hasSuffix(name) || filepath.Base(name) == suffix {
				return "", errors.New("is not named FILE" + suffix + "; name the output with -o, or use -c")
			}
			if name = strings.TrimSuffix(name, suffix); name == "-" {
				return "./-", nil
			}
			return name, nil
		},
		run: func(in *input, out *namedWriter, file *os.File) (int64, error) {
			return u.copy(out, in, !c.quiet && !isTerminal(file))
		},
	})
}

// An unpacker keeps one Reader for every file, so that its memory is reused.
type unpacker struct {
	reading *reading
	reader  *mdz.Reader
}

// copy writes the text of in to out, and returns the number of bytes that it read.
func (u *unpacker) copy(out io.Writer, in *input, showProgress bool) (int64, error) {
	err := in.refuseTerminal()
	if err != nil {
		return 0, err
	}
	bar := startProgress(in, showProgress)
	defer bar.stop()
	if source := (progressReader{in, bar}); u.reader == nil {
		u.reader, err = mdz.NewReader(source, u.reading.options()...)
	} else {
		err = u.reader.Reset(source)
	}
	if err == nil {
		_, err = u.reader.WriteTo(out)
	}
	return bar.done.Load(), err
}
