package cli

import (
	"bufio"
	"os"
	"strconv"
	"unicode/utf8"

	"github.com/mdz/mdz/pkg/mdz"
)

// GNU grep's default colours.
const (
	matchColour     = "01;31"
	nameColour      = "35"
	numberColour    = "32"
	separatorColour = "36"
)

// A printer writes results as GNU grep does.
type printer struct {
	*grepFlags
	out      *bufio.Writer
	buffer   []byte
	coloured bool
	// printed says that some file has had a line, so that a separator may be due.
	printed bool

	// These concern the file at hand.
	name                  string
	named, eager, started bool
	// withheld says that a line was binary, and was not printed.
	withheld bool
	// skipped says that this was so of the last selected line, which leaves a gap.
	skipped bool
}

func newPrinter(flags *grepFlags) *printer {
	return &printer{grepFlags: flags, out: bufio.NewWriterSize(standardOutput(), 32<<10), coloured: flags.coloured()}
}

func (p *printer) start(in *input, named bool) {
	p.name, p.named, p.started, p.withheld = in.name, named, false, false
	if isTerminal(os.Stdout) {
		// Someone is watching, and a pipe may be slow.
		p.name, p.eager = printable(in.name), in.size() < 0
	}
}

func (p *printer) flush() error { return p.out.Flush() }

func (p *printer) line(line *mdz.Line) error {
	if line.Binary {
		if line.Context {
			return nil
		}
		p.withheld, p.printed = true, true
		return errEnough
	}
	if p.asJSON {
		return p.lineAsJSON(line)
	}
	p.buffer = p.buffer[:0]
	if max(p.before, p.after, p.context) >= 0 && (line.Gap || p.skipped || p.printed && !p.started) {
		p.buffer = append(p.paint(p.buffer, separatorColour, "--"), '\n')
	}
	p.printed, p.started, p.skipped = true, true, false
	if p.onlyMatching {
		p.matches(line)
	} else {
		p.wholeLine(line)
	}
	if _, err := p.out.Write(p.buffer); err != nil || !p.eager {
		return err
	}
	return p.flush()
}

// showsMatches tells the lines that hold matches: the selected ones, or with -v their context.
func (p *printer) showsMatches(line *mdz.Line) bool { return line.Context == p.query.Invert }

func (p *printer) matches(line *mdz.Line) {
	if !p.showsMatches(line) {
		return
	}
	for start, end := range line.Matches() {
		if p.head(line, line.Text[start:end], start) {
			p.buffer = append(p.paint(p.buffer, matchColour, string(line.Text[start:end])), '\n')
		}
	}
}

func (p *printer) wholeLine(line *mdz.Line) {
	if !p.head(line, line.Text, 0) {
		return
	}
	done := 0
	if p.coloured && p.showsMatches(line) {
		for start, end := range line.Matches() {
			p.buffer, done = p.paint(append(p.buffer, line.Text[done:start]...), matchColour, string(line.Text[start:end])), end
		}
	}
	p.buffer = append(append(p.buffer, line.Text[done:]...), '\n')
}

// head writes what precedes a piece of a line. It reports false for a piece that is not text.
func (p *printer) head(line *mdz.Line, piece []byte, start int) bool {
	if !p.text && !utf8.Valid(piece) {
		p.withheld, p.skipped = true, !line.Context
		return false
	}
	separator := ":"
	if line.Context {
		separator = "-"
	}
	if p.named {
		p.field(nameColour, p.name, separator)
	}
	if p.numbers {
		p.field(numberColour, strconv.FormatInt(line.Number, 10), separator)
	}
	if p.offsets {
		p.field(numberColour, strconv.FormatInt(line.Offset+int64(start), 10), separator)
	}
	return true
}

func (p *printer) field(colour, text, separator string) {
	p.buffer = p.paint(p.paint(p.buffer, colour, text), separatorColour, separator)
}

func (p *printer) paint(out []byte, colour, text string) []byte {
	if !p.coloured {
		return append(out, text...)
	}
	out = append(append(append(out, "\x1b["...), colour...), "m\x1b[K"...)
	return append(append(out, text...), "\x1b[m\x1b[K"...)
}

// finish prints what is said of a file as a whole.
func (p *printer) finish(selected int64) error {
	p.buffer = p.buffer[:0]
	listed := p.list == listMatching && selected > 0 || p.list == listOthers && selected == 0
	switch {
	case p.quiet || p.list != listNothing && !listed:
	case listed && p.asJSON:
		return newJSONEncoder(p.out).Encode(fileJSON{File: p.name})
	case listed:
		p.buffer = append(p.paint(p.buffer, nameColour, p.name), '\n')
	case p.count && p.asJSON:
		return newJSONEncoder(p.out).Encode(fileJSON{p.name, &selected})
	case p.count:
		if p.named {
			p.field(nameColour, p.name, ":")
		}
		p.buffer = append(strconv.AppendInt(p.buffer, selected, 10), '\n')
	case p.withheld:
		defer say(p.name + ": binary file matches")
	}
	if _, err := p.out.Write(p.buffer); err != nil {
		return err
	}
	return p.flush()
}
