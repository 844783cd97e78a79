package cli

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"

	"github.com/mdz/mdz/internal/cli/outfile"
	"github.com/mdz/mdz/internal/cli/stats"
	"github.com/mdz/mdz/internal/cli/stats/svg"
	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/pkg/mdz"
)

type statistics struct {
	reading       reading
	schemes       []stats.Scheme
	encoding      encoding.Encoding
	tokens, plot  string
	level, top    int
	asJSON, asCSV bool
	force         bool
	// reported counts the files so far.
	reported int
}

func newStats() *cobra.Command {
	s := statistics{tokens: "all", level: mdz.BestSpeed}
	command := &cobra.Command{
		Use:   "stats [FILE...]",
		Short: "Compare codes on a text",
		Long: `Count the vocabulary of each FILE, and show what each code would make of it.
Sizes are those of the codewords, without the vocabulary. A FILE may be plain
text, or in mdz, gzip, zstd, xz, bzip2 or lzma format.

With no --codes it shows the paper's five codes, the best delimiter set for the
text, and the baselines Huffman, ETDC and SCDC.`,
		Example: `  mdz stats --codes D2,D235,Fib3 corpus.txt
  mdz stats --tokens words --top 10 book.txt
  mdz stats --level 6 --plot codes.svg book.txt.mdz`,
		RunE: func(_ *cobra.Command, args []string) error {
			switch {
			case s.tokens == "words" && s.level > mdz.BestSpeed:
				return errors.New("phrases need all the tokens: --level excludes --tokens words")
			case s.plot != "" && len(args) > 1:
				return errors.New("--plot takes a single input")
			}
			return new(inputs).each(args, s.report)
		},
	}
	addFlagGroup(command.Flags(), "Counting", s.addCountFlags)
	addFlagGroup(command.Flags(), "Output", s.addOutputFlags)
	addFlagGroup(command.Flags(), "Running", s.reading.addFlags)
	command.MarkFlagsMutuallyExclusive("json", "csv")
	return command
}

func (s *statistics) addCountFlags(flags *pflag.FlagSet) {
	flags.Var(&parsed{kind: "LIST", set: s.addSchemes}, "codes", "the codes and baselines, with commas between")
	flags.Var(choice(&s.tokens, "all", "words"), "tokens", "count words and separators, or only runs of letters, lower-cased")
	flags.Var(number(&s.level, mdz.BestSpeed, mdz.BestCompression), "level", "count the phrases of this level too")
	flags.Var(&parsed{kind: "NAME", set: func(name string) (err error) {
		s.encoding, err = charset.Named(name)
		return err
	}}, "encoding", "read the text as latin1, windows-1251 or the like")
}

func (s *statistics) addOutputFlags(flags *pflag.FlagSet) {
	flags.Var(number(&s.top, 0, math.MaxInt), "top", "list the N commonest entries and their codewords")
	flags.BoolVar(&s.asJSON, "json", false, "print one JSON object a file")
	flags.BoolVar(&s.asCSV, "csv", false, "print the codes as CSV, or with --top the entries")
	flags.StringVar(&s.plot, "plot", "", "draw the comparison in `FILE.svg`")
	flags.BoolVarP(&s.force, "force", "f", false, "let --plot replace a file that is not an SVG")
}

func (s *statistics) addSchemes(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		scheme, err := stats.ParseScheme(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		s.schemes = append(s.schemes, scheme)
	}
	return nil
}

func (s *statistics) report(in *input) error {
	// A plot that may not be written is refused before the work, not after it.
	var plot *outfile.File
	if s.plot != "" {
		var err error
		plot, err = s.createPlot(in)
		if err != nil {
			return outputError{s.plot, err}
		}
		defer plot.Abort()
	}
	vocabulary, err := s.count(in)
	if err != nil {
		return err
	}
	if vocabulary.NotUTF8 {
		say(in.name + ": the text is not UTF-8, so each high byte counts as a letter; name its encoding with --encoding")
	}
	report, err := vocabulary.Compare(s.schemes)
	if err != nil {
		return err
	}
	sheet, err := newStatsSheet(in.name, report, vocabulary.Top(s.top))
	if err != nil {
		return err
	}
	if plot != nil {
		if err := writePlot(plot, report.Plot(in.name)); err != nil {
			return outputError{s.plot, err}
		}
	}
	return s.print(sheet)
}

func (s *statistics) print(sheet *statsSheet) error {
	s.reported++
	switch {
	case s.asJSON:
		return newJSONEncoder(standardOutput()).Encode(sheet)
	case s.asCSV:
		return s.printCSV(sheet)
	case s.reported > 1:
		return show("\n" + sheet.String())
	default:
		return show(sheet.String())
	}
}

func (s *statistics) printCSV(sheet *statsSheet) error {
	rows := sheet.codeRows()
	if s.top > 0 {
		rows = sheet.entryRows()
	}
	if s.reported > 1 {
		rows = rows[1:] // The first file has given the header.
	}
	return csv.NewWriter(standardOutput()).WriteAll(rows)
}

func (s *statistics) count(in *input) (*stats.Vocabulary, error) {
	source, err := in.identify()
	if err != nil {
		return nil, err
	}
	bar := startProgress(in, !isTerminal(in.File))
	defer bar.stop()
	// Single words are counted as they are read. Phrases are looked for long after.
	inputRead := bar
	if s.level > mdz.BestSpeed {
		inputRead = new(progress)
	}
	source.warnIfUnread(in.name)
	unpacked, err := source.countedBy(inputRead, in).openText(s.reading)
	if err != nil {
		return nil, err
	}
	defer unpacked.Close() //nolint:errcheck // It was only read.
	defer func() { warnOfZeros(in.name, zerosAfter(unpacked)) }()
	text := charset.NewReader(unpacked, s.encoding)
	switch {
	case s.tokens == "words":
		return stats.CountWords(text, s.reading.memoryLimit())
	case s.level > mdz.BestSpeed:
		return s.countPhrases(text, inputRead, bar)
	default:
		return stats.CountTokens(text, s.reading.memoryLimit())
	}
}

// countPhrases moves the bar over the input that has been read as the count moves over that input's text.
func (s *statistics) countPhrases(text io.Reader, inputRead, bar *progress) (*stats.Vocabulary, error) {
	var textRead progress
	count := stats.PhraseCount{Level: s.level, Threads: s.reading.threadCount(), Memory: s.reading.memoryLimit()}
	count.Progress = func(textBytes int64) {
		share := float64(textBytes) / float64(textRead.done.Load())
		bar.done.Store(int64(share * float64(inputRead.done.Load())))
	}
	return count.Run(progressReader{text, &textRead})
}

// createPlot may replace an earlier plot, and with -f any other file, but never the input.
func (s *statistics) createPlot(in *input) (*outfile.File, error) {
	existing, err := os.Stat(s.plot)
	if err == nil && os.SameFile(existing, in.info) {
		return nil, outfile.ErrIsInput
	}
	isPlot := err == nil && existing.Mode().IsRegular() && holdsSVG(s.plot)
	file, err := outfile.Create(s.plot, outfile.Options{Overwrite: s.force || isPlot})
	if errors.Is(err, outfile.ErrExists) {
		return nil, errors.New("already exists and is not an SVG; use -f to overwrite it")
	}
	return file, err
}

func holdsSVG(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // It was only read.
	start, err := io.ReadAll(io.LimitReader(file, 16<<10))
	return err == nil && svg.Starts(string(start))
}

func writePlot(file *outfile.File, drawing []byte) error {
	if _, err := file.Write(drawing); err != nil {
		return err
	}
	return file.Commit()
}
