package printer

import (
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

// A style is what the options settle for all files.
type style struct {
	match, name, number, separator colour
	// groupSeparator is the line between groups of context, or nothing.
	groupSeparator []byte
	lineEnd        byte
}

func newStyle(o *Options) style {
	s := style{lineEnd: '\n'}
	if o.NullData {
		s.lineEnd = 0
	}
	if o.Colour {
		// These are GNU grep's defaults.
		s.match = colourOf("01;31")
		s.name = colourOf("35")
		s.number = colourOf("32")
		s.separator = colourOf("36")
	}
	if o.GroupSeparator != nil && !o.JSON {
		s.groupSeparator = append(paint(nil, s.separator, *o.GroupSeparator), '\n')
	}
	return s
}

// A lineWriter writes the results for one text to what its job keeps.
type lineWriter struct {
	*Job
	*Options
	style *style
	name  string
	named bool
	// eager says that each line is written at once.
	eager bool
	// withheld says that a line was binary, and was not printed.
	withheld bool
	// skipped says that this was so of the last selected line, which leaves a gap.
	skipped bool
}

func (j *Job) newLineWriter(text Text) *lineWriter {
	o := &j.printer.options
	w := &lineWriter{Job: j, Options: o, style: &j.printer.style, name: j.Name, named: text.Named, eager: o.LineBuffered}
	if o.isWatched() {
		w.name = o.Escape(w.name)
		w.eager = w.eager || text.Slow
	}
	return w
}

func (w *lineWriter) line(line *mdz.Line) error {
	if line.Binary {
		if line.Context {
			return nil
		}
		w.withheld = true
		w.printed = true
		return errEnough
	}
	if line.Gap || w.skipped {
		w.kept = append(w.kept, w.style.groupSeparator...)
	} else if !w.printed {
		w.opensGroup = true
	}
	w.printed = true
	w.skipped = false

	var err error
	switch {
	case w.JSON:
		err = w.lineAsJSON(line)
	case w.OnlyMatching:
		err = w.matches(line)
	default:
		err = w.wholeLine(line)
	}
	if err != nil || !w.eager {
		return err
	}
	if err := w.spill(nil); err != nil {
		return err
	}
	w.printer.flush()
	return nil
}

// showsMatches tells the lines that hold matches: the selected ones, or with -v their context.
func (w *lineWriter) showsMatches(line *mdz.Line) bool { return line.Context == w.Invert }

func (w *lineWriter) matches(line *mdz.Line) error {
	if !w.showsMatches(line) {
		return nil
	}
	for start, end := range line.Matches() {
		if w.withholds(line, line.Text[start:end]) {
			continue
		}
		w.head(line, start)
		if err := w.piece(w.style.match, line.Text[start:end]); err != nil {
			return err
		}
		w.kept = append(w.kept, w.style.lineEnd)
	}
	return nil
}

func (w *lineWriter) wholeLine(line *mdz.Line) error {
	if w.withholds(line, line.Text) {
		return nil
	}
	w.head(line, 0)
	done := 0
	if w.style.match != (colour{}) && w.showsMatches(line) {
		for start, end := range line.Matches() {
			if err := w.piece(colour{}, line.Text[done:start]); err != nil {
				return err
			}
			if err := w.piece(w.style.match, line.Text[start:end]); err != nil {
				return err
			}
			done = end
		}
	}
	err := w.piece(colour{}, line.Text[done:])
	w.kept = append(w.kept, w.style.lineEnd)
	return err
}

// piece prints part of a line. A long one is not copied.
func (w *lineWriter) piece(c colour, text []byte) (err error) {
	w.kept = append(w.kept, c.on...)
	if len(w.kept)+len(text) > w.room {
		err = w.spill(text)
	} else {
		w.kept = append(w.kept, text...)
	}
	w.kept = append(w.kept, c.off...)
	return err
}

// withholds notes a piece of a line that is not text.
func (w *lineWriter) withholds(line *mdz.Line, piece []byte) bool {
	if w.BinaryAsText || utf8.Valid(piece) {
		return false
	}
	w.withheld = true
	w.skipped = !line.Context
	return true
}

// head writes what precedes the piece of a line that starts at start.
func (w *lineWriter) head(line *mdz.Line, start int) {
	separator := ":"
	if line.Context {
		separator = "-"
	}
	if w.named {
		w.nameField(separator)
	}
	if w.Numbers {
		w.numberField(line.Number, separator)
	}
	if w.Offsets {
		w.numberField(line.Offset+int64(start), separator)
	}
}

func (w *lineWriter) nameField(separator string) {
	w.kept = paint(w.kept, w.style.name, w.name)
	if w.NullAfterName {
		w.kept = append(w.kept, 0)
	} else {
		w.kept = paint(w.kept, w.style.separator, separator)
	}
}

func (w *lineWriter) numberField(n int64, separator string) {
	var digits [20]byte
	w.kept = paint(w.kept, w.style.number, strconv.AppendInt(digits[:0], n, 10))
	w.kept = paint(w.kept, w.style.separator, separator)
}

// finish prints what is said of a file as a whole.
func (w *lineWriter) finish(selected int64) {
	listed := w.List == ListMatching && selected > 0 || w.List == ListOthers && selected == 0
	switch {
	case w.Quiet || w.List != ListNothing && !listed:
	case listed && w.JSON:
		w.openObject()
		w.kept = append(w.kept, "}\n"...)
	case listed:
		w.kept = paint(w.kept, w.style.name, w.name)
		if w.NullAfterName {
			w.kept = append(w.kept, 0)
		} else {
			w.kept = append(w.kept, '\n')
		}
	case w.Count && w.JSON:
		w.openObject()
		w.numberMember(`,"count":`, selected)
		w.kept = append(w.kept, "}\n"...)
	case w.Count:
		if w.named {
			w.nameField(":")
		}
		w.kept = strconv.AppendInt(w.kept, selected, 10)
		w.kept = append(w.kept, '\n')
	}
}
