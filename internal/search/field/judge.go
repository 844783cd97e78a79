package field

import (
	"bytes"
	"fmt"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/input/jsonline"
	"github.com/mdz/mdz/internal/search/match"
)

// A Judge is one goroutine's means to apply a Filter.
type Judge struct {
	filter *Filter
	json   jsonline.Scanner
	// subject is a value with a line's end after it, as a pattern wants it.
	subject []byte
	// matchers holds one for each pattern that has been tried.
	matchers map[*match.Pattern]*match.Matcher
}

// Judge returns one for the caller alone.
func (f *Filter) Judge() *Judge {
	if j, ok := f.judges.Get().(*Judge); ok {
		return j
	}
	j := &Judge{filter: f, matchers: map[*match.Pattern]*match.Matcher{}}
	for _, c := range f.conditions {
		if c.pattern != nil {
			j.matchers[c.pattern] = c.pattern.Matcher()
		}
	}
	return j
}

// Release leaves the Judge to a later caller.
func (j *Judge) Release() { j.filter.judges.Put(j) }

// IsObject reports whether a line is a JSON object, whatever its fields.
func (j *Judge) IsObject(line []byte) bool { return j.json.IsObject(line) }

var errTooDeep = fmt.Errorf("%w: a line was left out, since it is nested more than %d deep", container.ErrLimit, jsonline.MaxDepth)

// Lines is that of a Judge, for any goroutine.
func (f *Filter) Lines(lines []match.Span, text []byte, lineEnd byte) ([]match.Span, error) {
	j := f.Judge()
	defer j.Release()
	lines, tooDeep := j.Lines(lines, text, lineEnd)
	if tooDeep {
		return lines, errTooDeep
	}
	return lines, nil
}

// Lines appends the lines that meet the filter, with their ends. Text is whole lines, which end with that byte.
// It also tells whether a line that might have met the filter was nested too deeply to be read.
func (j *Judge) Lines(lines []match.Span, text []byte, lineEnd byte) (_ []match.Span, tooDeep bool) {
	conditions := j.filter.conditions
	for from := 0; from < len(text); {
		at := from + j.candidate(&conditions[0], text[from:])
		if at == len(text) {
			break
		}
		start := from + match.LastLineStart(text[from:at], lineEnd)
		from = at + bytes.IndexByte(text[at:], lineEnd) + 1
		line := text[start : from-1]
		switch {
		case !j.mayMeet(conditions[1:], line):
		case j.meets(line):
			lines = append(lines, match.Span{Start: start, End: from})
		case !tooDeep:
			// A search need not see a line without the literals, and must end the same whether it does or not.
			tooDeep = j.json.IsTooDeep(line) && j.mayMeet(conditions[:1], line) && j.filter.holdsLiterals(line)
		}
	}
	return lines, tooDeep
}

func (j *Judge) mayMeet(conditions []condition, line []byte) bool {
	for i := range conditions {
		if j.candidate(&conditions[i], line) == len(line) {
			return false
		}
	}
	return true
}

// meets is the test that decides.
func (j *Judge) meets(line []byte) bool {
	for i := range j.filter.conditions {
		c := &j.filter.conditions[i]
		if !j.json.Start(line) || !c.accepts(j.walk(c, c.path)) || !j.json.Done() {
			return false
		}
	}
	return true
}

// A finding is what a path leads to. Of several values, the greatest finding counts.
type finding int

const (
	absent finding = iota
	failing
	// passing is a value that passes the comparison, which for != is that it is equal.
	passing
)

func (c *condition) accepts(f finding) bool {
	if c.operator == differs {
		return f == failing
	}
	return f == passing
}

// walk reads the next value, and follows the path within it. An array stands for each of its elements.
func (j *Judge) walk(c *condition, path jsonline.Path) (found finding) {
	switch next := j.json.Next(); {
	case next == '[':
		if len(path) == 0 {
			found = failing
		}
		for range j.json.Elements {
			found = max(found, j.walk(c, path))
		}
	case next == '{' && len(path) > 0:
		for name := range j.json.Members() {
			if string(name) == path[0] {
				found = j.walk(c, path[1:]) // Of a repeated key the last counts.
			} else {
				j.json.Value()
			}
		}
	default:
		if value := j.json.Value(); value != nil && len(path) == 0 {
			found = j.compare(c, value)
		}
	}
	return found
}

// compare takes a value that is not an array, as it is written.
func (j *Judge) compare(c *condition, value []byte) finding {
	isString := value[0] == '"'
	if isString {
		value = j.json.Decode(value)
	} else if value[0] == '{' || c.isQuoted {
		return failing
	}
	isOrder := c.operator&(less|greater) != 0
	var order int
	switch {
	case c.operator == matches:
		return findingOf(j.matches(c.pattern, value))
	case c.number != nil && (isOrder || !isString):
		var n number
		if !n.parse(value) {
			return failing
		}
		order = n.compare(c.number)
	case isOrder && !isString:
		return failing
	default:
		order = bytes.Compare(value, c.text)
	}
	if c.operator == differs {
		return findingOf(order == 0)
	}
	return findingOf(c.operator&(less<<(order+1)) != 0)
}

func findingOf(passes bool) finding {
	if passes {
		return passing
	}
	return failing
}

func (j *Judge) matches(pattern *match.Pattern, text []byte) bool {
	j.subject = append(append(j.subject[:0], text...), pattern.LineEnd)
	var room [1]match.Span
	return len(j.matchers[pattern].Lines(room[:0], j.subject)) > 0
}
