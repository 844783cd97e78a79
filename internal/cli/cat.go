package cli

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/pkg/mdz"
)

type catFlags struct {
	conversion
	// part is nil for the whole text.
	part part
	// selection holds the times and the fields that are asked for.
	selection mdz.Query
	// damaged says that damage in some file has been reported.
	damaged bool
	// reader passes damage to report, which is that of the file at hand.
	reader *mdz.Reader
	report func(error)
}

func newCat() *cobra.Command {
	var c catFlags
	command := &cobra.Command{
		Use:   "cat [FILE...]",
		Short: "Print the text of compressed files, or a part of it",
		Long: `Print the text of each FILE, or a part of it. Only the blocks that hold the part
are read. An omitted first number means from the start, an omitted second one
means to the end, and a range past the end is cut short. With --since, --until or
--where, --head and --tail count the selected lines, and FILE may be in any format.

Damage is reported, the text that it touches is left out, and the exit status is 1.`,
		Example: `  mdz cat --lines 1000:1010 book.txt.mdz
  mdz cat --bytes 40M:4K corpus.mdz
  mdz cat --tail 20 app.log.mdz
  mdz cat --since '2026-03-04 10:10' --until '2026-03-04 10:20' app.log.mdz
  mdz cat --where 'http.status>=500' --tail 20 events.jsonl.mdz
  mdz cat --pass-through --head 1 app.log*`,
		RunE: func(command *cobra.Command, args []string) error {
			if q := &c.selection; q.Since != "" || q.Until != "" || q.Where != nil {
				return c.printSelected(command.Context(), args)
			}
			if c.selection.Encoding != "" {
				return errors.New("--encoding is only for --since, --until and --where")
			}
			err := new(inputs).each(args, c.print)
			if c.damaged {
				return exitStatus(statusFailure)
			}
			return err
		},
	}
	addFlagGroup(command.Flags(), "Parts", c.addPartFlags)
	addFlagGroup(command.Flags(), "Times and fields", func(flags *pflag.FlagSet) {
		addSelectionFlags(flags, &c.selection)
		flags.StringVar(&c.selection.Encoding, "encoding", "", "with these, read the text as `NAME`, such as latin1")
	})
	addFlagGroup(command.Flags(), "Decompressing", c.addDecompressFlags)
	addFlagGroup(command.Flags(), "Running", c.reading.addThreadsFlag)
	command.MarkFlagsMutuallyExclusive("bytes", "lines", "head", "tail", "shard")
	return command
}

func (c *catFlags) addPartFlags(flags *pflag.FlagSet) {
	add := func(name, kind, usage string, parse func(string) (part, error)) {
		flags.Var(&parsed{kind: kind, set: func(text string) (err error) {
			c.part, err = parse(text)
			return err
		}}, name, usage)
	}
	add("bytes", "OFFSET:LENGTH", "these bytes, from 0; sizes take K, M, G or T", parseBytes)
	add("lines", "FIRST:LAST", "these lines, from 1 and including LAST", parseLines)
	add("head", "N", "the first N lines", parseHead)
	add("tail", "N", "the last N lines", parseTail)
	add("shard", "I/N", "the I-th of N runs of whole lines", parseShard)
}

func (c *catFlags) print(in *input) error {
	if err := in.refuseAsOutput(); err != nil {
		return err
	}
	source, err := c.source(in)
	if err != nil {
		return err
	}
	_, seekable := in.offset()
	head, isHead := c.part.(firstLines)
	switch {
	case c.part == nil:
		return c.printAll(standardOutput(), in, source)
	case isHead && (!seekable || source.format != format.MDZ):
		return c.streamHead(in, source, head)
	case source.format == format.MDZ:
		return in.withRandomAccess(source, func(packed *io.SectionReader) error { return c.printPacked(in, packed) })
	case source.format == format.Plain:
		return in.withRandomAccess(source, c.printPlain)
	default:
		return c.printUnpacked(source)
	}
}

func (c *catFlags) printPlain(text *io.SectionReader) error {
	return writePart(standardOutput(), &plainFile{text: text}, c.part)
}

// printUnpacked is for the formats that can only be read from the start.
func (c *catFlags) printUnpacked(source stored) error {
	text, err := source.openText(c.reading)
	if err != nil {
		return err
	}
	defer text.Close() //nolint:errcheck // It was only read.
	return spool(text, c.printPlain)
}

func writePart(out io.Writer, file seekableText, p part) error {
	offset, length, err := p.locate(file)
	if err != nil {
		return err
	}
	_, err = file.WriteRange(out, offset, length)
	return err
}

// streamHead stops reading after the last line, so that a pipe need not end first.
func (c *catFlags) streamHead(in *input, source stored, head firstLines) error {
	err := c.printAll(&headWriter{out: standardOutput(), lines: int64(head)}, in, source)
	if errors.Is(err, errHeadComplete) {
		return nil
	}
	return err
}

var errHeadComplete = errors.New("the first lines are written")

// A headWriter passes on so many lines, and then fails with errHeadComplete.
type headWriter struct {
	out   io.Writer
	lines int64
}

func (w *headWriter) Write(p []byte) (int, error) {
	end := 0
	for ; w.lines > 0; w.lines-- {
		newline := bytes.IndexByte(p[end:], '\n')
		if newline < 0 {
			return w.out.Write(p)
		}
		end += newline + 1
	}
	n, err := w.out.Write(p[:end])
	return n, cmp.Or(err, errHeadComplete)
}
