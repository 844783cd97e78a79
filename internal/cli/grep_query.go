package cli

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/mdz/mdz/internal/cli/printer"
	"github.com/mdz/mdz/internal/input/charset"
)

// spellOutContext turns each -NUM, also among other letters as in -n12i, into -C NUM.
func spellOutContext(args []string, flags *pflag.FlagSet) (spelled []string) {
	takesValue := func(flag *pflag.Flag) bool { return flag != nil && flag.NoOptDefVal == "" }
	isValue := false
	for i, arg := range args {
		switch {
		case isValue || len(arg) < 2 || arg[0] != '-':
			isValue = false
		case arg == "--":
			return append(spelled, args[i:]...)
		case arg[1] == '-':
			isValue = takesValue(flags.Lookup(arg[2:]))
		default:
			letters := ""
			for rest := arg[1:]; rest != ""; {
				digits := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
				size := max(digits, 1)
				switch {
				case digits > 0:
					spelled = append(spelled, "-C"+rest[:digits])
				case rest[0] == '=' || takesValue(flags.ShorthandLookup(rest[:1])):
					isValue = len(rest) == 1
					size = len(rest)
					fallthrough
				default:
					letters += rest[:size]
				}
				rest = rest[size:]
			}
			if letters == "" {
				continue
			}
			arg = "-" + letters
		}
		spelled = append(spelled, arg)
	}
	return spelled
}

// settle completes the query, and returns the arguments that name files.
func (g *grepFlags) settle(args []string) ([]string, error) {
	q := &g.query
	if g.perl {
		return nil, errors.New(`-P is not supported; leave it out, since patterns may use \d, \w, \s, \b, \p{Greek}, (?:x) and (?i) anyway. ` +
			`For look-around, lazy repeats or back-references, use 'mdz cat FILE | grep -P'`)
	}
	if q.Fixed && g.extended || q.Basic && (q.Fixed || g.extended) {
		return nil, errors.New("-E, -F and -G exclude each other")
	}
	if len(g.expressions) == 0 && len(g.patternFiles) == 0 {
		if len(args) == 0 {
			return nil, errors.New("no pattern given")
		}
		g.expressions = args[:1]
		args = args[1:]
	}
	q.Patterns = []string{} // An empty file of patterns matches nothing, also with times or fields.
	for _, expression := range g.expressions {
		q.Patterns = append(q.Patterns, strings.Split(expression, "\n")...)
	}
	if len(g.patternFiles) > 0 && new(inputs).each(g.patternFiles, g.readPatterns) != nil {
		return nil, exitStatus(statusGrepFailure)
	}

	q.DetectBinary = g.binaryFiles != binaryAsText
	q.SkipBinary = g.binaryFiles == binarySkipped
	q.NoPlaces = !g.output.Numbers && !g.output.Offsets && !g.output.JSON && !g.asksForContext() && g.shard.count == 0
	q.Fuzzy = g.edits != notGiven
	q.Edits = g.edits
	q.MaxCount = int64(g.maxCount)
	switch {
	case g.output.Quiet || g.output.List != printer.ListNothing:
		q.MaxCount = 1
	case !g.output.Count:
		q.Before = g.contextLines(g.linesBefore)
		q.After = g.contextLines(g.linesAfter)
		if g.asksForContext() && q.MaxCount < 0 {
			q.MaxCount = math.MaxInt64 // Even with -C0, a shard must look back to know whether it starts with a separator.
		}
	}
	return args, nil
}

// contextLines lets -A or -B win over -C, in whatever order they stand.
func (g *grepFlags) contextLines(own int) int {
	if own != notGiven {
		return own
	}
	return max(g.linesOnBothSides, 0)
}

// readPatterns keeps the file's text once: the patterns are parts of one string.
func (g *grepFlags) readPatterns(in *input) error {
	unpacked, err := in.openText(g.reading)
	if err != nil {
		return err
	}
	defer unpacked.Close() //nolint:errcheck // It was only read.
	var text strings.Builder
	text.Grow(int(min(max(in.size(), 0), math.MaxInt32)))
	if _, err := io.Copy(&text, charset.NewReader(unpacked, nil)); err != nil {
		return err
	}
	q := &g.query
	q.Patterns = slices.Grow(q.Patterns, strings.Count(text.String(), "\n")+1)
	for line := range strings.Lines(text.String()) {
		line = strings.TrimSuffix(line, "\n")
		if q.CRLF {
			line = strings.TrimSuffix(line, "\r")
		}
		q.Patterns = append(q.Patterns, line)
	}
	return nil
}
