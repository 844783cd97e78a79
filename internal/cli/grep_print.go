package cli

import (
	"io/fs"
	"os"
	"strconv"
	"unicode/utf8"

	"github.com/mdz/mdz/pkg/mdz"
)

// A colour is what a terminal is sent before and after a piece of text. The zero colour sends nothing.
type colour struct{ on, off string }

func colourOf(code string) colour { return colour{"\x1b[" + code + "m\x1b[K", "\x1b[m\x1b[K"} }

func paint[Text string | []byte](out []byte, c colour, text Text) []byte {
	out = append(out, c.on...)
	out = append(out, text...)
	return append(out, c.off...)
}

// A style is what the flags and the kind of output settle for all files.
type style struct {
	match, name, number, separator colour
	// groupSeparator is the line between groups of context, or nothing.
	groupSeparator []byte
	lineEnd        byte
	// watched says that the output is a terminal, and outputFile is set if it is a regular file.
	watched    bool
	outputFile fs.FileInfo
}

func newStyle(flags *grepFlags) style {
	s := style{lineEnd: '\n', watched: isTerminal(os.Stdout)}
	if flags.nullData {
		s.lineEnd = 0
	}
	if info, err := os.Stdout.Stat(); err == nil && info.Mode().IsRegular() {
		s.outputFile = info
	}
	showsColour := s.watched && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	if flags.colour == "always" || flags.colour == "auto" && showsColour {
		// These are GNU grep's defaults.
		s.match = colourOf("01;31")
		s.name = colourOf("35")
		s.number = colourOf("32")
		s.separator = colourOf("36")
	}
	if flags.asksForContext() && !flags.noGroupSeparator && !flags.asJSON {
		s.groupSeparator = append(paint(nil, s.separator, flags.groupSeparator), '\n')
	}
	return s
}

// A printer writes the results for one file as GNU grep does, to what its job keeps.
type printer struct {
	*job
	name  string
	named bool
	// eager says that each line is written at once.
	eager bool
	// withheld says that a line was binary, and was not printed.
	withheld bool
	// skipped says that this was so of the last selected line, which leaves a gap.
	skipped bool
}

func (j *job) newPrinter(named bool) *printer {
	p := &printer{job: j, name: j.task.name, named: named, eager: j.lineBuffered}
	if j.style.watched {
		p.name = printable(p.name)
	}
	return p
}

func (p *printer) line(line *mdz.Line) error {
	if line.Binary {
		if line.Context {
			return nil
		}
		p.withheld = true
		p.printed = true
		return errEnough
	}
	if line.Gap || p.skipped {
		p.kept = append(p.kept, p.style.groupSeparator...)
	} else if !p.printed {
		p.opensGroup = true
	}
	p.printed = true
	p.skipped = false

	var err error
	switch {
	case p.asJSON:
		err = p.lineAsJSON(line)
	case p.onlyMatching:
		err = p.matches(line)
	default:
		err = p.wholeLine(line)
	}
	if err != nil || !p.eager {
		return err
	}
	if err := p.spill(nil); err != nil {
		return err
	}
	p.results.flush()
	return nil
}

// showsMatches tells the lines that hold matches: the selected ones, or with -v their context.
func (p *printer) showsMatches(line *mdz.Line) bool { return line.Context == p.query.Invert }

func (p *printer) matches(line *mdz.Line) error {
	if !p.showsMatches(line) {
		return nil
	}
	for start, end := range line.Matches() {
		if p.withholds(line, line.Text[start:end]) {
			continue
		}
		p.head(line, start)
		if err := p.piece(p.style.match, line.Text[start:end]); err != nil {
			return err
		}
		p.kept = append(p.kept, p.style.lineEnd)
	}
	return nil
}

func (p *printer) wholeLine(line *mdz.Line) error {
	if p.withholds(line, line.Text) {
		return nil
	}
	p.head(line, 0)
	done := 0
	if p.style.match != (colour{}) && p.showsMatches(line) {
		for start, end := range line.Matches() {
			if err := p.piece(colour{}, line.Text[done:start]); err != nil {
				return err
			}
			if err := p.piece(p.style.match, line.Text[start:end]); err != nil {
				return err
			}
			done = end
		}
	}
	err := p.piece(colour{}, line.Text[done:])
	p.kept = append(p.kept, p.style.lineEnd)
	return err
}

// piece prints part of a line. A long one is not copied.
func (p *printer) piece(c colour, text []byte) (err error) {
	p.kept = append(p.kept, c.on...)
	if len(p.kept)+len(text) > p.room {
		err = p.spill(text)
	} else {
		p.kept = append(p.kept, text...)
	}
	p.kept = append(p.kept, c.off...)
	return err
}

// withholds notes a piece of a line that is not text.
func (p *printer) withholds(line *mdz.Line, piece []byte) bool {
	if p.binaryFiles == binaryAsText || utf8.Valid(piece) {
		return false
	}
	p.withheld = true
	p.skipped = !line.Context
	return true
}

// head writes what precedes the piece of a line that starts at start.
func (p *printer) head(line *mdz.Line, start int) {
	separator := ":"
	if line.Context {
		separator = "-"
	}
	if p.named {
		p.nameField(separator)
	}
	if p.numbers {
		p.numberField(line.Number, separator)
	}
	if p.offsets {
		p.numberField(line.Offset+int64(start), separator)
	}
}

func (p *printer) nameField(separator string) {
	p.kept = paint(p.kept, p.style.name, p.name)
	if p.nullAfterName {
		p.kept = append(p.kept, 0)
	} else {
		p.kept = paint(p.kept, p.style.separator, separator)
	}
}

func (p *printer) numberField(n int64, separator string) {
	var digits [20]byte
	p.kept = paint(p.kept, p.style.number, strconv.AppendInt(digits[:0], n, 10))
	p.kept = paint(p.kept, p.style.separator, separator)
}

// finish prints what is said of a file as a whole.
func (p *printer) finish(selected int64) {
	listed := p.list == listMatching && selected > 0 || p.list == listOthers && selected == 0
	switch {
	case p.quiet || p.list != listNothing && !listed:
	case listed && p.asJSON:
		p.openObject()
		p.kept = append(p.kept, "}\n"...)
	case listed:
		p.kept = paint(p.kept, p.style.name, p.name)
		if p.nullAfterName {
			p.kept = append(p.kept, 0)
		} else {
			p.kept = append(p.kept, '\n')
		}
	case p.count && p.asJSON:
		p.openObject()
		p.numberMember(`,"count":`, selected)
		p.kept = append(p.kept, "}\n"...)
	case p.count:
		if p.named {
			p.nameField(":")
		}
		p.kept = strconv.AppendInt(p.kept, selected, 10)
		p.kept = append(p.kept, '\n')
	}
}
