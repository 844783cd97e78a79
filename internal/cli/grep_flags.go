package cli

import (
	"errors"
	"io"
	"math"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mdz/mdz/internal/search/charset"
	"github.com/mdz/mdz/pkg/mdz"
)

// A listing replaces the lines with the names of files.
type listing int

const (
	listNothing listing = iota
	listMatching
	listOthers
)

type grepFlags struct {
	query   mdz.Query
	reading reading
	shard   shard

	expressions, patternFiles []string
	// These are -1 when not given.
	before, after, context, maxCount, edits int
	list                                    listing
	colour                                  string
	names                                   *bool // nil leaves it to the number of files

	extended, count, numbers, offsets, onlyMatching, quiet, silent, text, recursive, asJSON bool
}

func (g *grepFlags) add(flags *pflag.FlagSet) {
	q := &g.query
	g.before, g.after, g.context, g.maxCount, g.edits, g.colour = -1, -1, -1, -1, -1, "auto"
	flags.SortFlags = false
	flags.BoolVarP(&g.extended, "extended-regexp", "E", false, "patterns are extended regular expressions (the default)")
	flags.BoolVarP(&q.Fixed, "fixed-strings", "F", false, "patterns are plain strings")
	flags.StringArrayVarP(&g.expressions, "regexp", "e", nil, "look for `PATTERN`; may be repeated")
	flags.StringArrayVarP(&g.patternFiles, "file", "f", nil, "take patterns from `FILE`, one a line")
	flags.BoolVarP(&q.IgnoreCase, "ignore-case", "i", false, "ignore letter case")
	flags.BoolVarP(&q.WholeWords, "word-regexp", "w", false, "match whole words only")
	flags.BoolVarP(&q.WholeLines, "line-regexp", "x", false, "match whole lines only")
	flags.BoolVarP(&q.Invert, "invert-match", "v", false, "select the lines that do not match")
	flags.Var(number(&g.edits, 0, math.MaxInt), "fuzzy", "match whole words within N edits of the pattern")
	flags.BoolVar(&q.CRLF, "crlf", false, "let $ and -x match before a carriage return")
	flags.StringVar(&q.Encoding, "encoding", "", "read the text as `NAME`, such as latin1 or windows-1251")
	flags.BoolVarP(&g.text, "text", "a", false, "print lines even from binary data")

	flags.BoolVarP(&g.count, "count", "c", false, "print only the number of selected lines")
	flags.BoolVarP(&g.numbers, "line-number", "n", false, "print line numbers")
	flags.BoolVarP(&g.offsets, "byte-offset", "b", false, "print byte offsets")
	flags.BoolVarP(&g.onlyMatching, "only-matching", "o", false, "print only the matches")
	addSwitch(flags, "files-with-matches", "l", "print only the names of files with selected lines", func() { g.list = listMatching })
	addSwitch(flags, "files-without-match", "L", "print only the names of the other files", func() { g.list = listOthers })
	flags.VarP(number(&g.maxCount, math.MinInt, math.MaxInt), "max-count", "m", "stop after N selected lines in a file")
	flags.BoolVarP(&g.quiet, "quiet", "q", false, "print nothing, and stop at the first selected line")
	flags.BoolVarP(&g.silent, "no-messages", "s", false, "say nothing of files that cannot be opened")
	addSwitch(flags, "with-filename", "H", "print file names", func() { g.names = new(true) })
	addSwitch(flags, "no-filename", "h", "print no file names", func() { g.names = new(false) })
	flags.VarP(number(&g.after, 0, math.MaxInt), "after-context", "A", "print N lines after each selected one")
	flags.VarP(number(&g.before, 0, math.MaxInt), "before-context", "B", "print N lines before each selected one")
	flags.VarP(number(&g.context, 0, math.MaxInt), "context", "C", "print N lines before and after")
	flags.VarPF(choice(&g.colour, "auto", "always", "never"), "color", "", "when to colour the output").NoOptDefVal = "auto"
	flags.BoolVar(&g.asJSON, "json", false, "print one JSON object a line")

	flags.BoolVarP(&g.recursive, "recursive", "r", false, "search the files in directories")
	g.shard.addFlag(flags)
	g.reading.addFlags(flags)
	flags.Bool("help", false, "help for grep") // Without -h, which grep has another use for.
}

// settle completes the query, and returns the arguments that name files.
func (g *grepFlags) settle(args []string) ([]string, error) {
	q := &g.query
	if q.Fixed && g.extended {
		return nil, errors.New("-E and -F exclude each other")
	}
	if len(g.expressions) == 0 && len(g.patternFiles) == 0 {
		if len(args) == 0 {
			return nil, errors.New("no pattern given")
		}
		g.expressions, args = args[:1], args[1:]
	}
	for _, expression := range g.expressions {
		q.Patterns = append(q.Patterns, strings.Split(expression, "\n")...)
	}
	if len(g.patternFiles) > 0 && new(inputs).each(g.patternFiles, g.readPatterns) != nil {
		return nil, exitStatus(statusGrepFailure)
	}

	q.DetectBinary, q.Fuzzy, q.Edits, q.MaxCount = !g.text, g.edits >= 0, g.edits, int64(g.maxCount)
	switch {
	case g.quiet || g.list != listNothing:
		q.MaxCount = 1
	case !g.count:
		q.Before, q.After = contextLines(g.before, g.context), contextLines(g.after, g.context)
		if max(g.before, g.after, g.context) == 0 && q.MaxCount < 0 {
			q.MaxCount = math.MaxInt64 // A shard must look back to know whether it starts with a separator.
		}
	}
	return args, nil
}

func contextLines(own, both int) int {
	if own >= 0 {
		return own
	}
	return max(both, 0)
}

func (g *grepFlags) readPatterns(in *input) error {
	text, err := io.ReadAll(charset.NewReader(in, nil))
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSuffix(line, "\n"); g.query.CRLF {
			line = strings.TrimSuffix(line, "\r")
		}
		g.query.Patterns = append(g.query.Patterns, line)
	}
	return err
}

func (g *grepFlags) coloured() bool {
	return g.colour == "always" || g.colour == "auto" && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && isTerminal(os.Stdout)
}
