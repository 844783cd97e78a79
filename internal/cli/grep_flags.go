package cli

import (
	"math"

	"github.com/spf13/pflag"

	"github.com/mdz/mdz/internal/cli/printer"
	"github.com/mdz/mdz/internal/cli/walk"
	"github.com/mdz/mdz/pkg/mdz"
)

// The values of --binary-files.
const (
	binaryMentioned = "binary"
	binaryAsText    = "text"
	binarySkipped   = "without-match"
)

// notGiven is the value of a numeric flag that the command line lacks.
const notGiven = -1

type grepFlags struct {
	query   mdz.Query
	reading reading
	shard   shard
	help    bool

	// These say what to look for.
	expressions, patternFiles []string
	extended, perl            bool
	edits                     int

	// These say what to read.
	files       walk.Options
	tar         bool
	binaryFiles string

	// These say what to print.
	output                                              printer.Options
	silent                                              bool
	names                                               *bool // nil leaves it to the number of files
	label, colour, groupSeparator                       string
	noGroupSeparator                                    bool
	maxCount, linesBefore, linesAfter, linesOnBothSides int
}

func (g *grepFlags) add(flags *pflag.FlagSet) {
	addFlagGroup(flags, "Patterns", g.addPatternFlags)
	addFlagGroup(flags, "Times and fields", func(flags *pflag.FlagSet) { addSelectionFlags(flags, &g.query) })
	addFlagGroup(flags, "Input", g.addInputFlags)
	addFlagGroup(flags, "Output", g.addOutputFlags)
	addFlagGroup(flags, "Context", g.addContextFlags)
	addFlagGroup(flags, "Other flags", func(flags *pflag.FlagSet) {
		g.shard.addFlag(flags)
		g.reading.addFlags(flags)
		flags.BoolVar(&g.help, "help", false, "help for grep") // Without -h, which grep has another use for.
	})
}

func (g *grepFlags) addPatternFlags(flags *pflag.FlagSet) {
	q := &g.query
	flags.StringArrayVarP(&g.expressions, "regexp", "e", nil, "look for `PATTERN`; may be repeated")
	flags.StringArrayVarP(&g.patternFiles, "file", "f", nil, "take patterns from `FILE`, one a line")
	flags.BoolVarP(&g.extended, "extended-regexp", "E", false, "patterns are extended regular expressions (the default)")
	flags.BoolVarP(&q.Basic, "basic-regexp", "G", false, "patterns are basic regular expressions")
	flags.BoolVarP(&q.Fixed, "fixed-strings", "F", false, "patterns are plain strings")
	addSwitch(flags, "perl-regexp", "P", "", func() { g.perl = true }).Hidden = true
	addSwitch(flags, "ignore-case", "i", "ignore letter case", func() {
		q.IgnoreCase = true
		q.SmartCase = false
	})
	addSwitch(flags, "smart-case", "S", "ignore letter case unless a pattern has a capital", func() {
		q.IgnoreCase = false
		q.SmartCase = true
	})
	addSwitch(flags, "no-ignore-case", "", "undo an earlier -i or -S", func() {
		q.IgnoreCase = false
		q.SmartCase = false
	})
	flags.BoolVarP(&q.WholeWords, "word-regexp", "w", false, "match whole words only")
	flags.BoolVarP(&q.WholeLines, "line-regexp", "x", false, "match whole lines only")
	flags.BoolVarP(&q.Invert, "invert-match", "v", false, "select the lines that do not match")
	g.edits = notGiven
	flags.Var(number(&g.edits, 0, math.MaxInt), "fuzzy", "match whole words within N edits of the pattern")
}

func (g *grepFlags) addInputFlags(flags *pflag.FlagSet) {
	files := &g.files
	files.Directories = walk.Read
	actions := choice(&files.Directories, walk.Read, walk.Skip, walk.Recurse)
	actions.kind = "ACTION"
	flags.VarP(actions, "directories", "d", "read, skip or recurse into directories")
	addSwitch(flags, "recursive", "r", "search the files in directories", func() { files.Directories = walk.Recurse })
	addSwitch(flags, "dereference-recursive", "R", "the same, and follow symbolic links", func() {
		files.Directories = walk.Recurse
		files.FollowLinks = true
	})
	flags.Var(&parsed{kind: "GLOB", set: files.Include}, "include", "search only files whose name matches")
	flags.Var(&parsed{kind: "GLOB", set: files.Exclude}, "exclude", "skip files whose name matches")
	flags.Var(&parsed{kind: "GLOB", set: files.ExcludeDirectory}, "exclude-dir", "skip directories whose name matches")
	flags.BoolVar(&g.tar, "tar", false, "search a tar file as the tree that it holds")

	g.binaryFiles = binaryMentioned
	kinds := choice(&g.binaryFiles, binaryMentioned, binaryAsText, binarySkipped)
	kinds.kind = "TYPE"
	flags.Var(kinds, "binary-files", "take binary data for binary, text or without-match")
	addSwitch(flags, "text", "a", "print lines even from binary data", func() { g.binaryFiles = binaryAsText })
	addSwitch(flags, "skip-binary", "I", "take binary data to have no match", func() { g.binaryFiles = binarySkipped })
	flags.BoolVarP(&g.query.NullData, "null-data", "z", false, "lines end with a NUL, not a newline")
	flags.BoolVar(&g.query.CRLF, "crlf", false, "let $ and -x match before a carriage return")
	flags.StringVar(&g.query.Encoding, "encoding", "", "read the text as `NAME`, such as latin1 or windows-1251")
}

func (g *grepFlags) addOutputFlags(flags *pflag.FlagSet) {
	flags.BoolVarP(&g.output.Count, "count", "c", false, "print only the number of selected lines")
	addSwitch(flags, "files-with-matches", "l", "print only the names of files with selected lines", func() { g.output.List = printer.ListMatching })
	addSwitch(flags, "files-without-match", "L", "print only the names of the other files", func() { g.output.List = printer.ListOthers })
	flags.BoolVarP(&g.output.OnlyMatching, "only-matching", "o", false, "print only the matches")
	flags.BoolVarP(&g.output.Quiet, "quiet", "q", false, "print nothing, and stop at the first selected line")
	g.maxCount = notGiven
	flags.VarP(number(&g.maxCount, math.MinInt, math.MaxInt), "max-count", "m", "stop after N selected lines in a file")
	flags.BoolVarP(&g.silent, "no-messages", "s", false, "say nothing of files that cannot be opened")

	flags.BoolVarP(&g.output.Numbers, "line-number", "n", false, "print line numbers")
	flags.BoolVarP(&g.output.Offsets, "byte-offset", "b", false, "print byte offsets")
	addSwitch(flags, "with-filename", "H", "print file names", func() { g.names = new(true) })
	addSwitch(flags, "no-filename", "h", "print no file names", func() { g.names = new(false) })
	flags.StringVar(&g.label, "label", standardInputName, "call standard input `NAME`")
	flags.Lookup("label").DefValue = ""
	flags.BoolVarP(&g.output.NullAfterName, "null", "Z", false, "end each file name with a NUL")

	g.colour = "auto"
	when := choice(&g.colour, "auto", "always", "never")
	flags.VarPF(when, "color", "", "when to colour the output; also --colour").NoOptDefVal = "auto"
	british := flags.VarPF(when, "colour", "", "")
	british.NoOptDefVal = "auto"
	british.Hidden = true
	flags.BoolVar(&g.output.JSON, "json", false, "print one JSON object a line")
	flags.BoolVar(&g.output.LineBuffered, "line-buffered", false, "write each line at once")
}

func (g *grepFlags) addContextFlags(flags *pflag.FlagSet) {
	lines := func(target *int) *parsed {
		*target = notGiven
		return number(target, 0, math.MaxInt)
	}
	flags.VarP(lines(&g.linesAfter), "after-context", "A", "print N lines after each selected one")
	flags.VarP(lines(&g.linesBefore), "before-context", "B", "print N lines before each selected one")
	flags.VarP(lines(&g.linesOnBothSides), "context", "C", "print N lines before and after; also -N, as in -3")
	g.groupSeparator = "--"
	flags.Var(&parsed{kind: "TEXT", text: g.groupSeparator, set: func(text string) error {
		g.groupSeparator = text
		g.noGroupSeparator = false
		return nil
	}}, "group-separator", "print this between groups of lines")
	flags.BoolVar(&g.noGroupSeparator, "no-group-separator", false, "print nothing between groups of lines")
}

func (g *grepFlags) asksForContext() bool {
	return max(g.linesBefore, g.linesAfter, g.linesOnBothSides) != notGiven
}
