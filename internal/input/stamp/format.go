package stamp

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Format is a way of writing times, in the language of strftime.
type Format struct {
	steps []step
}

// A step is a directive's letter, or else a byte that stands for itself.
type step struct {
	directive, literal byte
}

// These directives are others, or stand for several.
var expansions = [...]string{
	'F': "%Y-%m-%d", 'T': "%H:%M:%S", 'X': "%T", 'R': "%H:%M", 'D': "%m/%d/%y", 'r': "%I:%M:%S %p", 'c': "%a %b %d %T %Y",
	'h': "%b", 'B': "%b", 'A': "%a", 'e': "%d", 'k': "%H", 'l': "%I", 'P': "%p", 'N': "%f", 'L': "%f", 'n': " ", 't': " ",
}

const directives = "YymdjbaHIMSfpzZs"

// ParseFormat compiles a format, which must tell the day.
func ParseFormat(text string) (*Format, error) {
	f := new(Format)
	if err := f.add(text); err != nil {
		return nil, err
	}
	has := func(directive byte) bool { return slices.Contains(f.steps, step{directive: directive}) }
	hasDay := has('d') && (has('m') || has('b')) || has('j') && (has('Y') || has('y'))
	if !hasDay && !has('s') {
		return nil, errors.New("a time of day with no date cannot be placed: want a month and %d, a year and %j, or %s")
	}
	return f, nil
}

func (f *Format) add(text string) error {
	for text != "" {
		b := text[0]
		text = text[1:]
		if b != '%' {
			f.addLiteral(b)
			continue
		}
		text = strings.TrimLeft(text, "-_^:0123456789") // Padding and widths matter only for writing.
		if text == "" {
			return errors.New("it ends within a directive")
		}
		b = text[0]
		text = text[1:]
		switch {
		case b == '%':
			f.addLiteral(b)
		case strings.IndexByte(directives, b) >= 0:
			f.steps = append(f.steps, step{directive: b})
		case int(b) < len(expansions) && expansions[b] != "":
			text = expansions[b] + text
		default:
			return fmt.Errorf("%q is not a known directive", []byte{'%', b})
		}
	}
	return nil
}

// addLiteral makes one step of a run of blanks, since that takes all that there are.
func (f *Format) addLiteral(b byte) {
	if last := len(f.steps) - 1; last < 0 || !isBlank(b) || !isBlank(f.steps[last].literal) {
		f.steps = append(f.steps, step{literal: b})
	}
}

// find returns the first time in text. It starts nowhere within a number or a run of blanks, which also keeps it linear.
func (f *Format) find(text []byte) Stamp {
	var previous byte
	for at, b := range text {
		isInside := isDigit(b) && isDigit(previous) || isBlank(b) && isBlank(previous)
		previous = b
		if isInside || !f.steps[0].mayStart(b) {
			continue
		}
		if s := f.readAt(text, at); s.IsTime() {
			return s
		}
	}
	return Stamp{}
}

func (s step) mayStart(b byte) bool {
	switch s.directive {
	case 0:
		return b == s.literal || isBlank(b) && isBlank(s.literal)
	case 'a', 'b', 'p':
		return isLetter(b)
	case 'z', 'Z':
		return true
	default:
		return isDigit(b)
	}
}
