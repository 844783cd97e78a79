package cli

import (
	"cmp"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mdz/mdz/pkg/mdz"
)

// A part finds the range of a text that is to be printed.
type part func(*mdz.File) (offset, length int64, err error)

func newCat() *cobra.Command {
	var r reading
	var chosen part
	var s shard
	command := &cobra.Command{
		Use:   "cat [FILE...]",
		Short: "Print the text of compressed files, or a part of it",
		Long: `Print the text of each FILE, or a part of it. Only the blocks that hold the part
are read. An omitted second number means to the end, and a range past the end is
cut short.`,
		Example: `  mdz cat --lines 1000:1010 book.txt.mdz
  mdz cat --bytes 40M:4K corpus.mdz
  mdz cat --tail 20 app.log.mdz`,
		RunE: func(_ *cobra.Command, args []string) error {
			if s.count > 0 {
				chosen = func(f *mdz.File) (int64, int64, error) { return f.Shard(s.index, s.count) }
			}
			u := unpacker{reading: &r}
			return new(inputs).each(args, func(in *input) error {
				err := cmp.Or(in.refuseAsOutput(), in.refuseTerminal())
				if err == nil && chosen == nil {
					_, err = u.copy(standardOutput(), in, false)
				} else if err == nil {
					err = in.withRandomAccess(in, func(file *io.SectionReader) error { return printPart(file, chosen, &r) })
				}
				return err
			})
		},
	}
	flags := command.Flags()
	addPart := func(name, kind, usage string, parse func(string) (part, error)) {
		flags.Var(&parsed{kind: kind, set: func(text string) (err error) {
			chosen, err = parse(text)
			return err
		}}, name, usage)
	}
	addPart("bytes", "OFFSET:LENGTH", "print these bytes, counting from 0; sizes take K, M, G or T", parseBytes)
	addPart("lines", "FIRST:LAST", "print these lines, counting from 1 and including LAST", parseLines)
	addPart("tail", "N", "print the last N lines", parseTail)
	s.addFlag(flags)
	r.addFlags(flags)
	command.MarkFlagsMutuallyExclusive("bytes", "lines", "tail", "shard")
	return command
}

func printPart(file *io.SectionReader, chosen part, r *reading) error {
	f, err := mdz.Open(file, file.Size(), r.options()...)
	if err != nil {
		return err
	}
	offset, length, err := chosen(f)
	if err == nil {
		_, err = f.WriteRange(standardOutput(), offset, length)
	}
	return err
}

// parseRange reads "A:B", "A:" or "A". An omitted B is as large as can be.
func parseRange(text string, parse func(string) (int64, error)) (first, second int64, err error) {
	a, b, _ := strings.Cut(text, ":")
	if first, err = parse(a); err != nil || b == "" {
		return first, math.MaxInt64 - 1, err
	}
	second, err = parse(b)
	return first, min(second, math.MaxInt64-1), err
}

func parseBytes(text string) (part, error) {
	offset, length, err := parseRange(text, parseSize)
	return func(*mdz.File) (int64, int64, error) { return offset, length, nil }, err
}

func parseCount(text string) (int64, error) {
	n, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		return 0, errors.New("want a whole number of lines")
	}
	return int64(n), nil
}

func parseLines(text string) (part, error) {
	first, last, err := parseRange(text, parseCount)
	if err != nil || first < 1 || last < first {
		return nil, errors.New("want FIRST:LAST with FIRST from 1 and LAST no less, such as 10:20")
	}
	return func(f *mdz.File) (int64, int64, error) { return lineRange(f, first, last) }, nil
}

func parseTail(text string) (part, error) {
	n, err := parseCount(text)
	return func(f *mdz.File) (int64, int64, error) { return lineRange(f, max(f.Lines()-n+1, 1), f.Lines()) }, err
}

func lineRange(f *mdz.File, first, last int64) (offset, length int64, err error) {
	if offset, err = f.LineOffset(first); err != nil {
		return 0, 0, err
	}
	end, err := f.LineOffset(last + 1)
	return offset, end - offset, err
}
