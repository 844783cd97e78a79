package cli

import (
	"cmp"
	"errors"
	"math"
	"os"
	"runtime"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding"

	"github.com/mdz/mdz/internal/cli/outfile"
	"github.com/mdz/mdz/internal/search/charset"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/stats"
	"github.com/mdz/mdz/pkg/mdz"
)

type statistics struct {
	reading       reading
	schemes       []stats.Scheme
	encoding      encoding.Encoding
	tokens, plot  string
	level, top    int
	asJSON, asCSV bool
	// reported counts the files so far.
	reported int
}

func newStats() *cobra.Command {
	s := statistics{tokens: "all", level: mdz.BestSpeed}
	command := &cobra.Command{
		Use:   "stats [FILE...]",
		Short: "Compare codes on a text",
		Long: `Count the vocabulary of each FILE, compressed or not, and show what each code
would make of it. Sizes are those of the codewords, without the vocabulary.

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
	flags := command.Flags()
	flags.Var(&parsed{kind: "LIST", set: s.addSchemes}, "codes", "the codes and baselines to compare, with commas between")
	flags.Var(choice(&s.tokens, "all", "words"), "tokens", "count words and separators, or only runs of letters, lower-cased")
	flags.Var(number(&s.level, mdz.BestSpeed, mdz.BestCompression), "level", "count the phrases that this level finds too")
	flags.Var(number(&s.top, 0, math.MaxInt), "top", "list the N most frequent entries with their codewords")
	flags.Var(&parsed{kind: "NAME", set: func(name string) (err error) {
		s.encoding, err = charset.Named(name)
		return err
	}}, "encoding", "read the text in this encoding, such as latin1 or windows-1251")
	flags.BoolVar(&s.asJSON, "json", false, "print one JSON object a file")
	flags.BoolVar(&s.asCSV, "csv", false, "print the codes as CSV, or with --top the entries")
	flags.StringVar(&s.plot, "plot", "", "draw the comparison in `FILE.svg`")
	s.reading.addFlags(flags)
	command.MarkFlagsMutuallyExclusive("json", "csv")
	return command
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
	if s.plot != "" {
		if err := writePlot(s.plot, in, report.Plot(in.name)); err != nil {
			return outputError{s.plot, err}
		}
	}
	s.reported++
	switch {
	case s.asJSON:
		return newJSONEncoder(standardOutput()).Encode(sheet)
	case s.asCSV:
		return sheet.writeCSV(s.top > 0, s.reported == 1)
	case s.reported > 1:
		return show("\n" + sheet.String())
	default:
		return show(sheet.String())
	}
}

func (s *statistics) count(in *input) (*stats.Vocabulary, error) {
	source, err := in.identify()
	if err != nil {
		return nil, err
	}
	bar := startProgress(in, !isTerminal(in.File))
	defer bar.stop()
	source.Reader = progressReader{source.Reader, bar}
	text, err := source.openText(s.reading)
	if err != nil {
		return nil, err
	}
	defer text.Close() //nolint:errcheck // It was only read.
	r := charset.NewReader(text, s.encoding)
	switch {
	case s.tokens == "words":
		return stats.CountWords(r)
	case s.level > mdz.BestSpeed:
		return stats.CountPhrases(r, s.level, min(cmp.Or(s.reading.threads, runtime.GOMAXPROCS(0)), segment.MaxWorkers))
	default:
		return stats.CountTokens(r)
	}
}

// writePlot replaces an earlier plot, but never the input.
func writePlot(path string, in *input, drawing []byte) error {
	if existing, err := os.Stat(path); err == nil && os.SameFile(existing, in.info) {
		return outfile.ErrIsInput
	}
	file, err := outfile.Create(path, outfile.Options{Overwrite: true})
	if err != nil {
		return err
	}
	defer file.Abort()
	if _, err := file.Write(drawing); err != nil {
		return err
	}
	return file.Commit()
}
